/* SPDX-License-Identifier: MIT */
#include "message.h"

#include <limits.h>
#include <string.h>

#define WIDTH 640
#define HEIGHT 480
#define BACKGROUND 0x102060
#define INK 0xffffff
#define GLYPH_COLUMNS 5
#define GLYPH_ROWS 7
#define CELL_COLUMNS (GLYPH_COLUMNS + 1)
#define DOT_PIXELS 6

/* Only the letters that the messages use; bit 4 is the leftmost dot. */
static const uint8_t glyphs[UCHAR_MAX + 1][GLYPH_ROWS] = {
    ['a'] = { 0x0e, 0x11, 0x11, 0x1f, 0x11, 0x11, 0x11 },
    ['e'] = { 0x1f, 0x10, 0x10, 0x1e, 0x10, 0x10, 0x1f },
    ['f'] = { 0x1f, 0x10, 0x10, 0x1e, 0x10, 0x10, 0x10 },
    ['g'] = { 0x0e, 0x11, 0x10, 0x17, 0x11, 0x11, 0x0e },
    ['i'] = { 0x0e, 0x04, 0x04, 0x04, 0x04, 0x04, 0x0e },
    ['l'] = { 0x10, 0x10, 0x10, 0x10, 0x10, 0x10, 0x1f },
    ['c'] = { 0x0e, 0x11, 0x10, 0x10, 0x10, 0x11, 0x0e },
    ['k'] = { 0x11, 0x12, 0x14, 0x18, 0x14, 0x12, 0x11 },
    ['n'] = { 0x11, 0x19, 0x19, 0x15, 0x13, 0x13, 0x11 },
    ['o'] = { 0x0e, 0x11, 0x11, 0x11, 0x11, 0x11, 0x0e },
    ['r'] = { 0x1e, 0x11, 0x11, 0x1e, 0x14, 0x12, 0x11 },
    ['s'] = { 0x0f, 0x10, 0x10, 0x0e, 0x01, 0x01, 0x1e },
    ['t'] = { 0x1f, 0x04, 0x04, 0x04, 0x04, 0x04, 0x04 },
    ['u'] = { 0x11, 0x11, 0x11, 0x11, 0x11, 0x11, 0x0e },
};

static bool is_inked(const char *text, int columns, int x, int y)
{
    int column = x / DOT_PIXELS, row = y / DOT_PIXELS;
    int dot = column % CELL_COLUMNS;

    if (x < 0 || y < 0 || column >= columns || row >= GLYPH_ROWS ||
        dot >= GLYPH_COLUMNS) {
        return false;
    }
    return glyphs[(unsigned char)text[column / CELL_COLUMNS]][row] >>
               (GLYPH_COLUMNS - 1 - dot) &
           1;
}

void message_show(Screen *screen, const char *text)
{
    static uint32_t pixels[HEIGHT][WIDTH];
    Frame frame = { WIDTH, HEIGHT, sizeof(pixels[0]), (uint8_t *)pixels };
    int columns = (int)strlen(text) * CELL_COLUMNS;
    int left = (WIDTH - (columns - 1) * DOT_PIXELS) / 2;
    int top = (HEIGHT - GLYPH_ROWS * DOT_PIXELS) / 2;

    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            pixels[y][x] =
                is_inked(text, columns, x - left, y - top) ? INK : BACKGROUND;
        }
    }
    screen_show(screen, &frame);
}
