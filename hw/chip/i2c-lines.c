/* SPDX-License-Identifier: MIT */
#include "chip/i2c-lines.h"

#define DATA_CLOCKS 8
#define ACK_CLOCK 9
#define TOP_BIT 0x80
#define READ_BIT 0x01
#define SNAPSHOT_KIND "i2c-lines"

enum {
    IDLE, /* until the next start */
    ADDRESS,
    WRITING,
    READING,
};

static void set_sda(VidadcI2cLines *lines, const VidadcI2cSlaves *slaves,
                    bool high)
{
    bool was_high = vidadc_i2c_lines_sda(lines);

    lines->master_pulls_sda = !high;
    if (lines->scl_low || vidadc_i2c_lines_sda(lines) == was_high) {
        return;
    }
    lines->phase = was_high ? ADDRESS : IDLE;
    lines->clocks = 0;
    if (!was_high) {
        slaves->stop(slaves->opaque);
    }
}

static void rise(VidadcI2cLines *lines)
{
    bool bit = vidadc_i2c_lines_sda(lines);

    lines->scl_low = false;
    if (lines->phase == IDLE || lines->clocks == ACK_CLOCK) {
        return;
    }
    if (++lines->clocks < ACK_CLOCK) {
        /* In a read, this brings the next bit to the top. */
        lines->byte = (uint8_t)(lines->byte << 1 | bit);
    } else if (lines->phase == READING && bit) {
        lines->phase = IDLE;
    }
}

static bool acknowledges(const VidadcI2cLines *lines,
                         const VidadcI2cSlaves *slaves)
{
    return lines->phase == ADDRESS
               ? slaves->start(slaves->opaque, lines->byte >> 1,
                               lines->byte & READ_BIT)
               : slaves->write(slaves->opaque, lines->byte);
}

static void begin_byte(VidadcI2cLines *lines, const VidadcI2cSlaves *slaves)
{
    lines->clocks = 0;
    if (lines->phase == ADDRESS) {
        lines->phase = lines->byte & READ_BIT ? READING : WRITING;
    }
    if (lines->phase == READING) {
        lines->byte = slaves->read(slaves->opaque, true);
    }
}

static void fall(VidadcI2cLines *lines, const VidadcI2cSlaves *slaves)
{
    lines->scl_low = true;
    lines->slave_pulls_sda = false;
    if (lines->phase == IDLE) {
        return;
    }
    if (lines->clocks == ACK_CLOCK) {
        begin_byte(lines, slaves);
    }
    if (lines->phase == READING) {
        lines->slave_pulls_sda =
            lines->clocks < DATA_CLOCKS && !(lines->byte & TOP_BIT);
    } else if (lines->clocks == DATA_CLOCKS) {
        lines->slave_pulls_sda = acknowledges(lines, slaves);
        lines->phase = lines->slave_pulls_sda ? lines->phase : IDLE;
    }
}

void vidadc_i2c_lines_drive(VidadcI2cLines *lines,
                            const VidadcI2cSlaves *slaves, bool scl_high,
                            bool sda_high)
{
    if (!scl_high && !lines->scl_low) {
        fall(lines, slaves);
    }
    set_sda(lines, slaves, sda_high);
    if (scl_high && lines->scl_low) {
        rise(lines);
    }
}

void vidadc_i2c_lines_reset_slaves(VidadcI2cLines *lines)
{
    lines->slave_pulls_sda = false;
    lines->phase = IDLE;
}

static void walk(VidadcArchive *archive, VidadcI2cLines *lines)
{
    VIDADC_ARCHIVE(archive, lines->scl_low, 0, 1);
    VIDADC_ARCHIVE(archive, lines->master_pulls_sda, 0, 1);
    VIDADC_ARCHIVE(archive, lines->slave_pulls_sda, 0, 1);
    VIDADC_ARCHIVE(archive, lines->phase, IDLE, READING);
    VIDADC_ARCHIVE(archive, lines->clocks, 0, ACK_CLOCK);
    VIDADC_ARCHIVE(archive, lines->byte, 0, UINT8_MAX);
}

GBytes *vidadc_i2c_lines_save(VidadcI2cLines *lines)
{
    VidadcArchive archive = vidadc_archive_writer(SNAPSHOT_KIND);

    walk(&archive, lines);
    return vidadc_archive_finish(&archive);
}

bool vidadc_i2c_lines_load(VidadcI2cLines *lines, GBytes *bytes, GError **error)
{
    VidadcArchive archive = vidadc_archive_reader(SNAPSHOT_KIND, bytes, 0);
    VidadcI2cLines loaded = { 0 };

    walk(&archive, &loaded);
    if (!vidadc_archive_check(&archive, error)) {
        return false;
    }
    *lines = loaded;
    return true;
}
