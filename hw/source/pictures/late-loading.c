/* SPDX-License-Identifier: MIT */
#include "source/pictures/late-loading.h"

#include <dlfcn.h>
#include <string.h>

#include "core/error.h"

bool vidadc_library_load(const char *soname, const char *names, void *functions,
                         const char *purpose, GError **error)
{
    void *library = dlopen(soname, RTLD_LAZY | RTLD_NODELETE);
    g_auto(GStrv) words = g_strsplit(names, " ", -1);
    bool found = library != NULL;

    for (size_t i = 0; found && words[i][0]; i++) {
        void *address = dlsym(library, words[i]);

        memcpy((char *)functions + i * sizeof(address), &address,
               sizeof(address));
        found = address != NULL;
    }
    return found || vidadc_fail(error, "%s: %s", purpose, dlerror());
}
