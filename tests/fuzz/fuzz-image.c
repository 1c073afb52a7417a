/* SPDX-License-Identifier: MIT */
/* A firmware file. What is accepted must give an ELF file that is accepted. */
#include "machine/firmware/image.h"
#include "target.h"

#define LOAD_ADDRESS 0x8000

static void check(GBytes *file, int64_t load_address)
{
    g_auto(Image) image = { 0 }, again = { 0 };
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) elf = NULL;
    bool parsed = image_parse(&image, file, "file", load_address, &error);

    check_verdict(parsed, error);
    if (parsed) {
        elf = image_to_elf(&image,
                           image.processor ? image.processor : processors);
        g_assert_true(image_parse(&again, elf, "file", IMAGE_NO_ADDRESS, NULL));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    g_autoptr(GBytes) file = g_bytes_new(data, bytes);

    check(file, IMAGE_NO_ADDRESS);
    check(file, LOAD_ADDRESS);
    return 0;
}
