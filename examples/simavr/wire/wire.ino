// SPDX-License-Identifier: MIT
// Programs an MST9883 for 640x480@60, through the stock Wire library.
#include <Wire.h>

const uint8_t ADDRESS = 0x4c;
const uint8_t DIVIDER = 0x01, STATUS = 0x14, LOCK_STATUS = 0x17;
const uint8_t STATUS_HSYNC = 0x80, LOCK_STATUS_LOCKED = 0x80;

// From register 01 on
const uint8_t VGA[] = {
    0x31, 0xf0,       // 800 clocks a line
    0x30,             // the lowest VCO range, and its charge pump current
    0x80,             // phase 16, the middle of a pixel
    0x09, 0x14,       // the clamp, in the back porch
    0x60,             // HSOUT is as wide as Hsync
    0x66, 0x66, 0x66, // gains for 700 mV
    0x80, 0x80, 0x80, // no offsets
};

// A chip that does not answer reads as 0.
uint8_t readRegister(uint8_t number)
{
    Wire.beginTransmission(ADDRESS);
    Wire.write(number);
    if (Wire.endTransmission(false) != 0 || Wire.requestFrom(ADDRESS, (uint8_t)1) != 1) {
        return 0;
    }
    return Wire.read();
}

void setup()
{
    Serial.begin(115200);
    Wire.begin();
    Wire.beginTransmission(ADDRESS);
    Wire.write(DIVIDER);
    Wire.write(VGA, sizeof(VGA));
    if (uint8_t error = Wire.endTransmission()) {
        Serial.print("Wire error ");
        Serial.println(error);
        return;
    }
    delay(200);
    Serial.println(readRegister(STATUS) & STATUS_HSYNC ? "Hsync found" : "no Hsync");
    Serial.println(readRegister(LOCK_STATUS) & LOCK_STATUS_LOCKED ? "PLL locked" : "PLL not locked");
}

void loop()
{
}
