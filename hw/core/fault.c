/* SPDX-License-Identifier: MIT */
#include "core/fault.h"

#include "core/error.h"

bool vidadc_fault_fires(VidadcFault *fault)
{
    if (fault->fired >= fault->length) {
        return false;
    }
    fault->occasions = MIN(fault->occasions + 1, fault->start);
    fault->fired += fault->occasions == fault->start;
    return fault->occasions == fault->start;
}

bool vidadc_faults_set(const VidadcProperty *table, void *faults,
                       const char *name, const char *text, GError **error)
{
    const VidadcProperty *property = vidadc_property_find(table, name, error);
    bool length = g_str_has_suffix(name, "-length");

    if (property && g_str_has_suffix(name, "-fired")) {
        return vidadc_fail(error, "%s can only be read", name);
    }
    if (!property || !vidadc_property_parse(property, faults, text, error)) {
        return false;
    }
    if (length || g_str_has_suffix(name, "-start")) {
        VidadcFault *fault =
            (VidadcFault *)((char *)faults + property->offset -
                            (length ? offsetof(VidadcFault, length)
                                    : offsetof(VidadcFault, start)));

        fault->occasions = fault->fired = 0;
    }
    return true;
}

void vidadc_fault_archive(VidadcArchive *archive, VidadcFault *fault)
{
    VIDADC_ARCHIVE(archive, fault->start, 0, INT32_MAX);
    VIDADC_ARCHIVE(archive, fault->length, 0, INT32_MAX);
    VIDADC_ARCHIVE(archive, fault->occasions, 0, fault->start);
    VIDADC_ARCHIVE(archive, fault->fired, 0, fault->length);
}
