/* SPDX-License-Identifier: MIT */
/*
 * A source and a chip as a loosely timed TLM-2.0 module; see docs/library.md.
 * It is only a header, so libvidadc itself builds without SystemC.
 */
#ifndef VIDADC_SYSTEMC_DIGITIZER_HPP
#define VIDADC_SYSTEMC_DIGITIZER_HPP

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>

#include <systemc>
#include <tlm>
#include <tlm_utils/simple_target_socket.h>

#include "vidadc.h"

namespace vidadc
{

class Digitizer : public sc_core::sc_module
{
  public:
    using Settings = std::map<std::string, std::string>;

    /* The address is a register's; a transaction is an I2C burst from there. */
    tlm_utils::simple_target_socket<Digitizer> registers{ "registers" };
    /* Reads part of a row of the next frame, three bytes a pixel. */
    tlm_utils::simple_target_socket<Digitizer> pixels{ "pixels" };

    static constexpr uint64_t pixel_address(unsigned column, unsigned row)
    {
        return uint64_t{ row } << COLUMN_BITS | column;
    }

    Digitizer(const sc_core::sc_module_name &name,
              const std::string &model_name,
              const Settings &source_settings = {},
              const Settings &chip_settings = {})
        : sc_module(name)
    {
        GError *error = nullptr;
        const VidadcChipModel *model =
            vidadc_chip_model_find(model_name.c_str(), &error);

        check(model != nullptr, &error);
        chip.reset(vidadc_chip_new(model));
        for (const auto &[key, value] : chip_settings) {
            check(
                vidadc_chip_set(chip.get(), key.c_str(), value.c_str(), &error),
                &error);
        }
        for (const char *const *pair = model->source_defaults; *pair;
             pair += 2) {
            check(vidadc_source_set(source.get(), pair[0], pair[1], 0, &error),
                  &error);
        }
        for (const auto &[key, value] : source_settings) {
            check(vidadc_source_set(source.get(), key.c_str(), value.c_str(), 0,
                                    &error),
                  &error);
        }
        check(vidadc_source_start(source.get(), 0, &error), &error);
        vidadc_chip_start(chip.get(), vidadc_source_signal(source.get()),
                          nullptr, 0);
        registers.register_b_transport(this, &Digitizer::transfer);
        registers.register_transport_dbg(this, &Digitizer::peek);
        pixels.register_b_transport(this, &Digitizer::read_pixels);
        pixels.register_transport_dbg(this, &Digitizer::peek_pixels);
    }

    void set_source(const std::string &key, const std::string &value)
    {
        GError *error = nullptr;

        check(vidadc_source_set(source.get(), key.c_str(), value.c_str(),
                                advance(), &error),
              &error);
        vidadc_chip_input_changed(chip.get(), advance());
    }

    void set_fault(const std::string &key, const std::string &value)
    {
        GError *error = nullptr;

        check(vidadc_chip_set_fault(chip.get(), key.c_str(), value.c_str(),
                                    advance(), &error),
              &error);
    }

    std::string findings()
    {
        g_autofree char *text =
            vidadc_chip_findings(chip.get(), source.get(), time_ns());

        return text;
    }

  private:
    static constexpr int COLUMN_BITS = 16;
    static constexpr unsigned REGISTERS = 256;
    /* Nine bits at 400 kHz */
    static constexpr int BYTE_NS = 22500;

    std::unique_ptr<VidadcSource, void (*)(VidadcSource *)> source{
        vidadc_source_new(), vidadc_source_free
    };
    std::unique_ptr<VidadcChip, void (*)(VidadcChip *)> chip{
        nullptr, vidadc_chip_free
    };
    std::unique_ptr<VidadcUnpacker> unpacker =
        std::make_unique<VidadcUnpacker>();
    int64_t latest_ns = 0;

    /* A bad setting is an exception, with the one line that says why. */
    static void check(bool good, GError **error)
    {
        if (!good) {
            g_autoptr(GError) cause = *error;

            throw std::invalid_argument(cause->message);
        }
    }

    /* Initiators may run ahead of each other; the model's time cannot go back.
     */
    int64_t time_ns(const sc_core::sc_time &delay = sc_core::SC_ZERO_TIME) const
    {
        /* The resolution is a power of ten, and may be over a nanosecond. */
        const double tick_ns =
            sc_core::sc_get_time_resolution().to_seconds() * VIDADC_NS_PER_S;
        const uint64_t ticks = (sc_core::sc_time_stamp() + delay).value();

        return std::max(
            latest_ns,
            static_cast<int64_t>(tick_ns < 1 ? ticks / std::llround(1 / tick_ns)
                                             : ticks * std::llround(tick_ns)));
    }

    int64_t advance(const sc_core::sc_time &delay = sc_core::SC_ZERO_TIME)
    {
        return latest_ns = time_ns(delay);
    }

    int64_t after_byte(sc_core::sc_time &delay)
    {
        return advance(delay += sc_core::sc_time(BYTE_NS, sc_core::SC_NS));
    }

    /* Returns whether the payload is a plain read or write. */
    static bool accept(tlm::tlm_generic_payload &payload)
    {
        if (payload.get_byte_enable_ptr()) {
            payload.set_response_status(tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE);
        } else if (payload.get_streaming_width() &&
                   payload.get_streaming_width() < payload.get_data_length()) {
            payload.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
        } else {
            payload.set_response_status(tlm::TLM_OK_RESPONSE);
        }
        return payload.is_response_ok() &&
               payload.get_command() != tlm::TLM_IGNORE_COMMAND;
    }

    void transfer(tlm::tlm_generic_payload &payload, sc_core::sc_time &delay)
    {
        uint8_t *data = payload.get_data_ptr();
        bool addressed, taken = true;

        if (!accept(payload)) {
            return;
        }
        addressed =
            payload.get_address() < REGISTERS &&
            vidadc_chip_i2c_start(chip.get(), false, after_byte(delay)) &&
            vidadc_chip_i2c_write(chip.get(), payload.get_address(),
                                  after_byte(delay)) &&
            (payload.is_write() ||
             vidadc_chip_i2c_start(chip.get(), true, after_byte(delay)));
        for (unsigned i = 0;
             addressed && taken && i < payload.get_data_length(); i++) {
            if (payload.is_write()) {
                taken = vidadc_chip_i2c_write(chip.get(), data[i],
                                              after_byte(delay));
            } else {
                data[i] = vidadc_chip_i2c_read(chip.get(), after_byte(delay));
            }
        }
        vidadc_chip_i2c_stop(chip.get());
        if (!addressed || !taken) {
            payload.set_response_status(addressed
                                            ? tlm::TLM_GENERIC_ERROR_RESPONSE
                                            : tlm::TLM_ADDRESS_ERROR_RESPONSE);
        }
    }

    unsigned peek(tlm::tlm_generic_payload &payload)
    {
        unsigned count = 0;

        for (uint64_t address = payload.get_address();
             payload.is_read() && count < payload.get_data_length() &&
             address < REGISTERS &&
             vidadc_chip_register_kind(chip.get(), address) !=
                 VIDADC_REGISTER_ABSENT;
             address++) {
            payload.get_data_ptr()[count++] =
                vidadc_chip_peek(chip.get(), address, time_ns());
        }
        return count;
    }

    tlm::tlm_response_status convert(tlm::tlm_generic_payload &payload,
                                     int64_t now_ns)
    {
        const VidadcPins pins = vidadc_chip_pins(chip.get());
        const uint64_t row = payload.get_address() >> COLUMN_BITS;
        const uint64_t column = payload.get_address() - pixel_address(0, row);
        const unsigned count = payload.get_data_length() / VIDADC_LANES;
        VidadcRaster raster;

        if (!payload.is_read()) {
            return tlm::TLM_COMMAND_ERROR_RESPONSE;
        }
        if (!count || payload.get_data_length() % VIDADC_LANES) {
            return tlm::TLM_BURST_ERROR_RESPONSE;
        }
        if (!vidadc_raster_find(&raster, &pins,
                                vidadc_chip_raster_format(chip.get()),
                                now_ns)) {
            return tlm::TLM_GENERIC_ERROR_RESPONSE;
        }
        if (row >= static_cast<uint64_t>(raster.height) ||
            column + count > static_cast<uint64_t>(raster.width)) {
            return tlm::TLM_ADDRESS_ERROR_RESPONSE;
        }
        vidadc_raster_read(&raster, unpacker.get(),
                           { static_cast<int>(column), static_cast<int>(row),
                             static_cast<int>(count), 1 },
                           VIDADC_CAP_OUTPUT_RGB24, payload.get_data_ptr());
        return tlm::TLM_OK_RESPONSE;
    }

    void read_pixels(tlm::tlm_generic_payload &payload, sc_core::sc_time &delay)
    {
        if (accept(payload)) {
            payload.set_response_status(convert(payload, advance(delay)));
        }
    }

    unsigned peek_pixels(tlm::tlm_generic_payload &payload)
    {
        return convert(payload, time_ns()) == tlm::TLM_OK_RESPONSE
                   ? payload.get_data_length()
                   : 0;
    }
};

} // namespace vidadc

#endif
