// SPDX-License-Identifier: MIT
// Counts the lines of a frame on an MST9883's sync pins, and programs the chip for the
// mode that has so many, by bit-banging I2C. SOGOUT carries Hsync as it comes, so the
// count is right before the PLL is.

const uint8_t SOGOUT_PIN = 2, VSOUT_PIN = 3, SCL_PIN = 8, SDA_PIN = 9;
const uint8_t ADDRESS = 0x4c, DIVIDER = 0x01;
const unsigned HALF_BIT_US = 5;

struct Mode {
    const char *name;
    unsigned lines, clocks;
    uint8_t pll; // the VCO range, and the charge pump current
};

const Mode MODES[] = {
    { "640x480@60", 525, 800, 0x30 },
    { "800x600@60", 628, 1056, 0x60 },
    { "1024x768@60", 806, 1344, 0x70 },
};

volatile unsigned linesSoFar, linesInFrame;

void countLine()
{
    linesSoFar++;
}

void endFrame()
{
    linesInFrame = linesSoFar;
    linesSoFar = 0;
}

// The wires have pull-up resistors, so an input is a 1.
void setWire(uint8_t pin, bool high)
{
    pinMode(pin, high ? INPUT : OUTPUT);
    delayMicroseconds(HALF_BIT_US);
}

// Returns what SDA carried.
bool clockBit(bool high)
{
    setWire(SDA_PIN, high);
    setWire(SCL_PIN, true);
    high = digitalRead(SDA_PIN);
    setWire(SCL_PIN, false);
    return high;
}

// Returns whether the chip acknowledged.
bool sendByte(uint8_t value)
{
    for (uint8_t mask = 0x80; mask; mask >>= 1) {
        clockBit(value & mask);
    }
    return !clockBit(true);
}

bool program(const Mode &mode)
{
    const uint8_t bytes[] = {
        ADDRESS << 1, DIVIDER,
        (uint8_t)((mode.clocks - 1) >> 4), (uint8_t)((mode.clocks - 1) << 4), mode.pll,
        0x80,             // phase 16, the middle of a pixel
        0x09, 0x14,       // the clamp, in the back porch
        0x60,             // the width of HSOUT
        0x66, 0x66, 0x66, // gains for 700 mV
        0x80, 0x80, 0x80, // no offsets
    };
    bool acknowledged = true;

    setWire(SDA_PIN, false);
    setWire(SCL_PIN, false);
    for (uint8_t value : bytes) {
        acknowledged = acknowledged && sendByte(value);
    }
    setWire(SDA_PIN, false);
    setWire(SCL_PIN, true);
    setWire(SDA_PIN, true);
    return acknowledged;
}

unsigned countLines()
{
    attachInterrupt(digitalPinToInterrupt(SOGOUT_PIN), countLine, RISING);
    attachInterrupt(digitalPinToInterrupt(VSOUT_PIN), endFrame, RISING);
    delay(100);
    detachInterrupt(digitalPinToInterrupt(VSOUT_PIN));
    detachInterrupt(digitalPinToInterrupt(SOGOUT_PIN));
    return linesInFrame;
}

void setup()
{
    unsigned lines = countLines();

    Serial.begin(115200);
    Serial.print(lines);
    Serial.print(" lines: ");
    for (const Mode &mode : MODES) {
        // An edge of Vsync can race with one of Hsync.
        if (lines + 1 >= mode.lines && lines <= mode.lines + 1) {
            Serial.println(program(mode) ? mode.name : "the chip does not answer");
            return;
        }
    }
    Serial.println("no known mode");
}

void loop()
{
}
