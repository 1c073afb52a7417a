/* SPDX-License-Identifier: MIT */
/*
 * FINDING(name in C, id, subject, usual severity, when it is raised), in the
 * order of the alphabet. An id that has been released never changes.
 */
FINDING(ALC_SETTLING, "alc-settling", PICTURE, NOTE,
        "The automatic level control has not yet caught up with a change, and "
        "black is still at least 2 codes off.")
FINDING(ALC_WINDOW, "alc-window", PICTURE, ERROR,
        "The automatic level control takes its samples in the picture or in "
        "the sync pulse on green. It is a warning while that moves no 8-bit "
        "code, and a note if the window only catches an edge or an echo.")
FINDING(BLANKING, "blanking", PICTURE, NOTE,
        "BLN, data enable, or SAV and EAV do not frame the picture. It is an "
        "error if they hide more than a tenth of it.")
FINDING(BUS_SPEED, "bus-speed", REGISTERS, NOTE,
        "Since the last reset, SCL has run through a whole byte more than 2% "
        "faster than the chip is rated for. It is raised only where the bus "
        "has its true timing.")
FINDING(CHARGE_PUMP, "charge-pump", CLOCK, NOTE,
        "The current is more than two steps from the one that the data sheet "
        "recommends for the nearest clock, if it has one within 25%. A source "
        "with a short line is exempt. On the TVP7002, the recommendation is a "
        "formula, and a current of 0 always counts.")
FINDING(CLAMP_IN_PICTURE, "clamp-in-picture", PICTURE, ERROR,
        "The clamp's window overlaps the picture. It is a warning while the "
        "picture is black there.")
FINDING(CLAMP_IN_SYNC, "clamp-in-sync", PICTURE, ERROR,
        "The clamp's window overlaps the sync pulse on green.")
FINDING(CLAMP_LEVEL, "clamp-level", PICTURE, ERROR,
        "The choice of ground and midscale clamps does not suit the source's "
        "encoding.")
FINDING(CLAMP_MISSING, "clamp-missing", PICTURE, ERROR,
        "There is no clamp pulse. On the SDA 9206 it is also raised when CLOF "
        "is set and sync is on Y.")
FINDING(CLAMP_ON_EDGE, "clamp-on-edge", PICTURE, ERROR,
        "The window catches the edge of sync or picture, or its echo. It is a "
        "note unless black is more than 4 codes off in over a tenth of the "
        "picture.")
FINDING(CLAMP_TOO_SHORT, "clamp-too-short", PICTURE, NOTE,
        "The window is under 100 ns, or black has not recovered from the "
        "vertical interval when the picture starts. It becomes an error at "
        "the same limit as `clamp-on-edge`.")
FINDING(CLIPPING, "clipping", PICTURE, ERROR,
        "Samples of the picture are more than one code out of range. Noise "
        "does not count.")
FINDING(CLOCK_SELECT, "clock-select", CLOCK, ERROR,
        "S1CL and S2CL do not suit the output format. It is a warning if CLK1 "
        "is still fast enough for the data.")
FINDING(COAST_IN_PICTURE, "coast-in-picture", CLOCK, ERROR,
        "The PLL coasts through more than 8 picture lines of a field, and "
        "drifts by over half a pixel. It is a note if only the lines are too "
        "many, or if the drift is over a quarter of a pixel.")
FINDING(CODE_RANGE, "code-range", PICTURE, WARNING,
        "The picture reaches beyond the range of codes that the output is "
        "limited to, by more than one 8-bit code.")
FINDING(COLOUR_MATRIX, "colour-matrix", PICTURE, ERROR,
        "A row of the colour matrix is not the one for the source's encoding "
        "and standard. It is a note while no coefficient is off by more than "
        "a quarter.")
FINDING(CONVERTER_SETUP, "converter-setup", REGISTERS, NOTE,
        "The converters are not set up for the clock as the maker advises.")
FINDING(COPY_PROTECTION, "copy-protection", SYNC, WARNING,
        "Copy protection disturbs the sync slicer, and CGSUP is 0.")
FINDING(DIVIDER_MISMATCH, "divider-mismatch", CLOCK, ERROR,
        "The number of samples in a line is not the source's number of pixels "
        "in a line, nor a whole multiple of it.")
FINDING(DIVIDER_NOT_LATCHED, "divider-not-latched", CLOCK, ERROR,
        "Register 01 was changed, and 02 has not been written since. It is a "
        "warning if the PLL still has a good divider.")
FINDING(FIELD_LOST, "field-lost", SYNC, ERROR,
        "The source is interlaced, but VSOUT has no pulse for its second "
        "field.")
FINDING(FIELD_RATE, "field-rate", SYNC, ERROR,
        "The window that VF and VWIWI select is not open when the vertical "
        "pulse comes. It is a warning if VF is wrong but the pulse still gets "
        "through.")
FINDING(FREE_RUNNING, "free-running", SYNC, ERROR,
        "A source is connected, but FREE or TERM makes VS ignore it.")
FINDING(HS_POSITION, "hs-position", PICTURE, NOTE,
        "HS or HSOUT comes within the picture.")
FINDING(INPUT_SELECT, "input-select", SYNC, ERROR,
        "A multiplexer selects an input that the source is not plugged into.")
FINDING(LEVELS, "levels", PICTURE, NOTE,
        "Another gain or offset would fit the source's `level-mv` to the "
        "converter's range better. With noise, a 9883 may be one step off.")
FINDING(LINE_COUNT_INVALID, "line-count-invalid", REGISTERS, WARNING,
        "The line count was last read too early, and gave 0. It is an error "
        "if it gave an earlier mode's count, for want of a refresh.")
FINDING(LINE_RATE, "line-rate", CLOCK, WARNING,
        "The line rate is outside 15 to 110 kHz.")
FINDING(LOCK_MODE, "lock-mode", CLOCK, ERROR,
        "The PLL is in TV mode, but the source is a tape.")
FINDING(LUMA_DELAY, "luma-delay", PICTURE, NOTE,
        "YD moves Y against U and V.")
FINDING(NO_COAST, "no-coast", CLOCK, ERROR,
        "False or missing Hsync edges reach the PLL. It is a warning if the "
        "PLL recovers before the picture starts. On the TVP7002, composite "
        "sync with a pre-coast of 0 gives a note.")
FINDING(NO_FLYWHEEL, "no-flywheel", SYNC, ERROR,
        "The source drops vertical pulses, and VS drops them too.")
FINDING(NO_REGISTER, "no-register", REGISTERS, WARNING,
        "Since the last reset, a register past the last one has been written. "
        "On a 9883, which does not acknowledge the address, it is a note. "
        "It ends if the guest has tried just one register of a CAT9883C, as a "
        "probe, and then sets the divider.")
FINDING(NO_SUPPRESSION, "no-suppression", SYNC, ERROR,
        "The source has false vertical pulses, and they reach VS.")
FINDING(OUTPUT_FORMAT, "output-format", PICTURE, NOTE,
        "The format halves the resolution of colour, converts it or limits the "
        "codes, or codes are in two's complement. RGB in 4:2:2 is an error, "
        "and embedded syncs in a format that has none are a warning.")
FINDING(OUTPUTS_OFF, "outputs-off", PICTURE, ERROR,
        "Data ports or timing pins are tri-stated, or HSOUT never moves. The "
        "SDA 9206's 2FH mode, which has no picture, gives a note, and so does "
        "the TVP7002's SOGOUT alone.")
FINDING(OVERSAMPLING, "oversampling", CLOCK, NOTE,
        "Each pixel is sampled more often than the VCO's lowest range makes "
        "necessary.")
FINDING(PHASE_DRIFT, "phase-drift", CLOCK, NOTE,
        "The phase is good now, but will be on an edge before the source is "
        "warm. It is not raised when each pixel has several samples.")
FINDING(PHASE_ON_EDGE, "phase-on-edge", CLOCK, ERROR,
        "Samples are taken while the signal moves from one pixel to the next. "
        "Jitter widens that zone. The text also gives the `skew-ps` at which "
        "this phase would be right, for firmware whose fixed phase suits its "
        "own board. It is a note when each pixel has several samples.")
FINDING(PHASE_SHIFTS_PICTURE, "phase-shifts-picture", CLOCK, NOTE,
        "The phase is clear of the edges, but the cable's skew puts it in the "
        "neighbouring pixel, so the picture lies one column off.")
FINDING(PLL_UNLOCKED, "pll-unlocked", CLOCK, ERROR,
        "The PLL cannot reach the rate, never stops coasting, has no steady "
        "sync to follow, or is in generator mode.")
FINDING(POWERED_DOWN, "powered-down", PICTURE, ERROR,
        "The chip is powered down, or RESIN holds it in reset.")
FINDING(READ_ONLY, "read-only", REGISTERS, WARNING,
        "A read-only register has been written since the last reset. On the "
        "TVP7002, where bursts run across them, it is a note.")
FINDING(RESERVED_BITS, "reserved-bits", REGISTERS, WARNING,
        "A reserved bit has the wrong value.")
FINDING(SEPARATOR_THRESHOLD, "separator-threshold", SYNC, ERROR,
        "The separator gives too many or too few vertical pulses, or gives "
        "them so late that the picture moves.")
FINDING(SHORT_LINE, "short-line", CLOCK, ERROR,
        "After the source's short line, the clock is still off in the "
        "picture. On a 9883 that means that samples leave their pixels, and "
        "on the SDA 9206 an error of over half a tick.")
FINDING(SOG_THRESHOLD, "sog-threshold", SYNC, ERROR,
        "The sync pulse on green does not cross the slicer's threshold, or "
        "noise does and makes false syncs. It is a note while no false sync "
        "upsets the PLL within the picture.")
FINDING(SPEED_GRADE, "speed-grade", CLOCK, WARNING,
        "The clock is more than 1% above what the part is rated for.")
FINDING(SYNC_LEVEL, "sync-level", SYNC, ERROR,
        "The sync pulse is too weak for the gain in SYNAMP.")
FINDING(SYNC_POLARITY, "sync-polarity", SYNC, ERROR,
        "The sync polarity is forced the wrong way. A 9883 may do that if "
        "Hsync leaves no back porch.")
FINDING(SYNC_SELECT, "sync-select", SYNC, ERROR,
        "Sync is taken from an input that has none.")
FINDING(SYNC_WIDTH, "sync-width", SYNC, ERROR,
        "The sync pulse is wider or narrower than HSWMA and HSWMI allow.")
FINDING(VALUE_NOT_ALLOWED, "value-not-allowed", REGISTERS, WARNING,
        "A gain, an output pin setting or the position of HS has a value that "
        "the data sheet does not allow.")
FINDING(VCO_RANGE, "vco-range", CLOCK, WARNING,
        "The PLL locks, but the clock is more than 1% outside the selected "
        "VCO range.")
FINDING(VSYNC_OFFSET, "vsync-offset", SYNC, ERROR,
        "The source's Vsync is so far from Hsync, or a gate delays it so "
        "unevenly, that the fields are confused. It is a note if the picture "
        "only moves up or down.")
