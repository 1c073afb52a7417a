// SPDX-License-Identifier: MIT
// Prints the width of Hsync in microseconds, by the stock pulseIn().
void setup()
{
    unsigned long width = pulseIn(2, HIGH);

    Serial.begin(115200);
    Serial.print(width);
}

void loop()
{
}
