/* SPDX-License-Identifier: MIT */
/* docs/reference/modes.md says which of these figures could be checked, and
 * against what.
 */
#include "source/modes/machines.h"

#include <string.h>

#include "source/modes/text.h"

#define HP VIDADC_MODE_HSYNC_HIGH
#define VP VIDADC_MODE_VSYNC_HIGH
#define I VIDADC_MODE_INTERLACED
#define DS VIDADC_MODE_DOUBLE_SCAN
#define CS VIDADC_MODE_COMPOSITE

/* clang-format off */
const VidadcMachineMode vidadc_machine_modes[] = {
    /*  name                    clock width front sync back height front sync back */
    { { "320x200@70",       12587500,  320,   8,  48,  24, 400, 12,  2, 35, VP | DS },
      "vga-13h mode-13h vga-0dh", "VGA modes 4, 5, 0Dh and 13h: the BIOS's CRTC values" },
    { { "360x400@70",       14161000,  360,   9,  54,  27, 400, 12,  2, 35, VP },
      "vga-01h", "VGA modes 0 and 1: the BIOS's CRTC values" },
    { { "640x200@70",       25175000,  640,  16,  96,  48, 400, 12,  2, 35, VP | DS },
      "vga-0eh", "VGA modes 6 and 0Eh: the BIOS's CRTC values" },
    { { "640x350@70",       25175000,  640,  16,  96,  48, 350, 37,  2, 60, HP },
      "vga-10h", "VGA modes 0Fh and 10h: the BIOS's CRTC values" },
    { { "640x400@70",       25175000,  640,  16,  96,  48, 400, 12,  2, 35, VP },
      "", "VGA mode 13h, as a monitor gets it" },
    { { "720x350@70",       28322000,  720,  18, 108,  54, 350, 37,  2, 60, HP },
      "", "VGA text with the EGA's font: the lines of mode 10h" },
    { { "vga-mode-x",       12587500,  320,   8,  48,  24, 480, 10,  2, 33, DS },
      "mode-x", "VGA: the pixels of mode 13h in the lines of mode 12h" },
    { { "720x400@88",       35500000,  720,  18, 108,  54, 400, 12,  2, 35, VP },
      "", "IBM XGA-2 text: EDID's established timings" },

    { { "mac-plus",         15667200,  512,  14, 288, -110, 342, 0,  4, 24, 0 },
      "mac-128k mac-se mac-classic", "compact Macintosh: 15.6672 MHz, 704 x 370" },
    { { "512x384@60",       15667200,  512,  16,  32,  80, 384,  1,  3, 19, 0 },
      "mac-12", "Macintosh 12-inch: Linux's macmodes.c" },
    { { "640x480@67",       30240000,  640,  64,  64,  96, 480,  3,  3, 39, 0 },
      "mac-13 mac-ii", "Macintosh 13-inch: EDID's established timings" },
    { { "640x870@75",       57283200,  640,  32,  80,  80, 870,  3,  3, 42, 0 },
      "mac-portrait", "Macintosh portrait: Linux's macmodes.c" },
    { { "832x624@75",       57284000,  832,  32,  64, 224, 624,  1,  3, 39, 0 },
      "mac-16", "Macintosh 16-inch: EDID's established timings" },
    { { "1152x870@75",     100000000, 1152,  48, 128, 128, 870,  3,  3, 39, HP | VP },
      "mac-21", "Macintosh 21-inch: EDID's established timings" },

    { { "1152x900@66",      92940500, 1152,  40, 128, 184, 900,  2,  4, 31, CS },
      "sun", "Sun cgthree: the counters in Linux's cg3.c" },
    { { "1152x900@76",     105561000, 1152,  32,  96, 192, 900,  2,  8, 33, CS },
      "sun-76", "Sun cgthree: the counters in Linux's cg3.c" },

    { { "mda",              16257000,  720,  18, 135,   9, 350,  0, 16,  4, HP },
      "", "IBM MDA: 16.257 MHz, 98 characters of 9 dots x 370" },
    { { "hercules",         16000000,  720,  16, 112,  16, 348,  0, 16,  6, HP },
      "hgc", "Hercules graphics: 16 MHz, 864 x 370; its CRTC values" },
    { { "cga",              14318182,  640, 112,  64,  96, 200, 24,  3, 35, HP | VP },
      "cga-640", "IBM CGA: 14.318 MHz, 912 x 262" },
    { { "cga-320",           7159091,  320,  56,  32,  48, 200, 24,  3, 35, HP | VP },
      "", "IBM CGA: 14.318 MHz / 2, 456 x 262" },
    { { "ega",              16257000,  640,   0,  80,  24, 350,  0, 13,  2, HP },
      "", "IBM EGA: 16.257 MHz, 744 x 365; the BIOS's CRTC values" },
    { { "pc-98",            21052600,  640,  80,  64,  64, 400,  7,  8, 25, 0 },
      "pc-9801", "NEC PC-9801: 21.0526 MHz, 848 x 440" },
    { { "x68000",           34775995,  768,  72, 120, 144, 512, 15,  6, 35, 0 },
      "x68k", "Sharp X68000: 69.552 MHz / 2, 1104 x 568" },
    { { "x68000-512",       23183997,  512,  48,  80,  96, 512, 15,  6, 35, 0 },
      "", "Sharp X68000: 69.552 MHz / 3, 736 x 568" },

    { { "amiga",            14187580,  640,  86,  76, 106, 256, 15,  2, 40, 0 },
      "amiga-pal amiga-hires", "Amiga, PAL: 28.375 MHz / 2, 908 x 313; Linux's amifb.c" },
    { { "amiga-lores",       7093790,  320,  43,  38,  53, 256, 15,  2, 40, 0 },
      "", "Amiga, PAL: 28.375 MHz / 4, 454 x 313" },
    { { "amiga-lace",       14187580,  640,  86,  76, 106, 512, 14,  2, 40, I },
      "", "Amiga, PAL: 28.375 MHz / 2, 908 x 625; Linux's amifb.c" },
    { { "amiga-ntsc",       14318182,  640,  88,  76, 106, 200, 17,  2, 44, 0 },
      "", "Amiga, NTSC: 28.636 MHz / 2, 910 x 263; Linux's amifb.c" },
    { { "atari-st",          8021247,  320,  88,  40,  64, 200, 47,  3, 63, 0 },
      "atari-st-low atari-st-pal", "Atari ST, PAL, low: 32.085 MHz / 4, 512 x 313" },
    { { "atari-st-medium",  16042494,  640, 176,  80, 128, 200, 47,  3, 63, 0 },
      "", "Atari ST, PAL, medium: 32.085 MHz / 2, 1024 x 313" },
    { { "atari-st-high",    32084988,  640,  80,  96,  80, 400, 64,  1, 36, 0 },
      "atari-st-mono", "Atari ST, monochrome: 32.085 MHz, 896 x 501" },

    { { "nes",               5369318,  256,  20,  25,  40, 240,  5,  3, 14, CS },
      "nes-ntsc famicom", "NES, NTSC: 21.477 MHz / 4, 341 x 262" },
    { { "nes-pal",           5320342,  256,  20,  25,  40, 240, 30,  3, 39, CS },
      "", "NES, PAL: 26.602 MHz / 5, 341 x 312" },
    { { "snes",              5369318,  256,  20,  25,  40, 224, 13,  3, 22, CS },
      "snes-ntsc super-nes super-famicom", "SNES, NTSC: 21.477 MHz / 4, 341 x 262" },
    { { "snes-pal",          5320342,  256,  20,  25,  40, 224, 38,  3, 47, CS },
      "", "SNES, PAL: 21.281 MHz / 4, 341 x 312" },
    /* Its line is 427.5 pixels long. These clocks keep the line rate exact. */
    { { "mega-drive",        6703797,  320,  23,  31,  53, 224, 11,  3, 24, CS },
      "mega-drive-ntsc genesis", "Mega Drive, NTSC: 53.693 MHz / 3420 a line, 427 x 262" },
    { { "mega-drive-pal",    6642650,  320,  23,  31,  53, 224, 35,  3, 51, CS },
      "", "Mega Drive, PAL: 53.203 MHz / 3420 a line, 427 x 313" },
    { { "mega-drive-256",    5369318,  256,  23,  26,  37, 224, 11,  3, 24, CS },
      "genesis-256", "Mega Drive, NTSC: 53.693 MHz / 10, 342 x 262" },
    { { "neo-geo",           6000000,  320,   7,  29,  28, 224, 16,  8, 16, CS },
      "neo-geo-mvs", "Neo Geo MVS: 24 MHz / 4, 384 x 264" },
    { .origin = NULL },
};
/* clang-format on */

/* "Neo Geo" is neo-geo. */
static bool same_name(const char *typed, const char *name)
{
    for (;; typed++, name++) {
        typed += strspn(typed, " -_");
        name += *name == '-';
        if (!*name || *name == ' ') {
            return !*typed;
        }
        if (g_ascii_tolower(*typed) != *name) {
            return false;
        }
    }
}

static bool has_name(const VidadcMachineMode *machine, const char *typed)
{
    for (const char *alias = machine->aliases; *alias;) {
        if (same_name(typed, alias)) {
            return true;
        }
        alias += strcspn(alias, " ");
        alias += *alias == ' ';
    }
    return same_name(typed, machine->mode.name);
}

bool vidadc_read_machine_name(const char *text, VidadcModeReading *reading,
                              GError **error)
{
    for (const VidadcMachineMode *machine = vidadc_machine_modes;
         machine->origin; machine++) {
        if (has_name(machine, text)) {
            reading->mode = machine->mode;
            return true;
        }
    }
    return false;
}
