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
    g_autoptr(GString) package = g_string_new(soname);
    bool found = library != NULL;

    for (size_t i = 0; found && words[i][0]; i++) {
        void *address = dlsym(library, words[i]);

        memcpy((char *)functions + i * sizeof(address), &address,
               sizeof(address));
        found = address != NULL;
    }
    /* Debian names a library's package after it: libtiff6 has libtiff.so.6. */
    g_string_replace(package, ".so.", strstr(soname, "2.so") ? "-" : "", 1);
    return found || vidadc_fail(error,
                                "%s; install the package %s, or what your "
                                "system has for it (%s)",
                                purpose, package->str, dlerror());
}
