/* SPDX-License-Identifier: MIT */
/*
 * A source and a chip as a loosely timed TLM-2.0 module; see
 * docs/reference/library.md. It is only a header, so libvidadc itself builds
 * without SystemC.
 */
#ifndef VIDADC_SYSTEMC_DIGITIZER_HPP
#define VIDADC_SYSTEMC_DIGITIZER_HPP

#include <algorithm>
#include <climits>
#include <cmath>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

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
        Settings settings;
        std::vector<const char *> properties;
        GError *error = nullptr;

        for (const auto &[key, value] : chip_settings) {
            settings["chip-" + key] = value;
        }
        for (const auto &[key, value] : source_settings) {
            settings["source-" + key] = value;
        }
        for (const auto &[key, value] : settings) {
            properties.insert(properties.end(), { key.c_str(), value.c_str() });
        }
        properties.push_back(nullptr);
        adc.reset(vidadc_digitizer_new(model_name.c_str(), properties.data(),
                                       &error));
        check(error);
        registers.register_b_transport(this, &Digitizer::transfer);
        registers.register_transport_dbg(this, &Digitizer::peek);
        pixels.register_b_transport(this, &Digitizer::read_pixels);
        pixels.register_transport_dbg(this, &Digitizer::peek_pixels);
        SC_HAS_PROCESS(Digitizer);
        SC_METHOD(drive_pins);
    }

    /*
     * The signal of a sync pin, such as "hsout". Ask for it before the
     * simulation starts. A pin that nobody asks for makes no events.
     */
    sc_core::sc_signal<bool> &pin(const std::string &pin_name)
    {
        GError *error = nullptr;
        const int number =
            vidadc_digitizer_find_pin(adc.get(), pin_name.c_str(), &error);

        check(error);
        return pins
            .try_emplace(number, (basename() + ("_" + pin_name)).c_str(),
                         vidadc_digitizer_pin(adc.get(), number, 0, nullptr))
            .first->second;
    }

    void set_source(const std::string &key, const std::string &value)
    {
        set("source-" + key, value);
    }

    void set_fault(const std::string &key, const std::string &value)
    {
        if (key.rfind("fault-", 0) != 0) {
            throw std::invalid_argument("'" + key + "' is not a fault");
        }
        set(key, value);
    }

    std::string findings()
    {
        VidadcDigitizer *now = at();
        g_autofree char *text = vidadc_chip_findings(
            vidadc_digitizer_chip(now), vidadc_digitizer_source(now),
            vidadc_digitizer_now_ns(now));

        return text;
    }

  private:
    static constexpr int COLUMN_BITS = 16;
    static constexpr unsigned REGISTERS = 256;
    /* Nine bits at 400 kHz */
    static constexpr int BYTE_NS = 22500;

    std::unique_ptr<VidadcDigitizer, void (*)(VidadcDigitizer *)> adc{
        nullptr, vidadc_digitizer_free
    };
    std::map<int, sc_core::sc_signal<bool>> pins;
    sc_core::sc_event pins_may_change;

    /* A bad setting is an exception, with the one line that says why. */
    static void check(GError *error)
    {
        g_autoptr(GError) cause = error;

        if (cause) {
            throw std::invalid_argument(cause->message);
        }
    }

    static int64_t
    time_ns(const sc_core::sc_time &delay = sc_core::SC_ZERO_TIME)
    {
        /* The resolution is a power of ten, and may be over a nanosecond. */
        const double tick_ns =
            sc_core::sc_get_time_resolution().to_seconds() * VIDADC_NS_PER_S;
        const uint64_t ticks = (sc_core::sc_time_stamp() + delay).value();

        return static_cast<int64_t>(tick_ns < 1
                                        ? ticks / std::llround(1 / tick_ns)
                                        : ticks * std::llround(tick_ns));
    }

    static sc_core::sc_time duration(int64_t duration_ns)
    {
        return { static_cast<double>(duration_ns), sc_core::SC_NS };
    }

    /* Initiators may run ahead of each other; the model's time never goes back.
     */
    VidadcDigitizer *at(const sc_core::sc_time &delay = sc_core::SC_ZERO_TIME)
    {
        vidadc_digitizer_wait_until(adc.get(), time_ns(delay));
        return adc.get();
    }

    void update_pins()
    {
        if (sc_core::sc_start_of_simulation_invoked()) {
            pins_may_change.notify(sc_core::SC_ZERO_TIME);
        }
    }

    void set(const std::string &key, const std::string &value)
    {
        GError *error = nullptr;

        vidadc_digitizer_set(at(), key.c_str(), value.c_str(), &error);
        check(error);
        update_pins();
    }

    void drive_pins()
    {
        int64_t first_ns = VIDADC_NEVER, edge_ns;

        for (auto &[number, signal] : pins) {
            signal =
                vidadc_digitizer_pin(adc.get(), number, time_ns(), &edge_ns);
            first_ns = std::min(first_ns, edge_ns);
        }
        if (first_ns != VIDADC_NEVER) {
            pins_may_change.notify(std::max(duration(first_ns - time_ns()),
                                            sc_core::sc_get_time_resolution()));
        }
        next_trigger(pins_may_change);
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

    /* Byte by byte, since the initiator's delay is what times them. */
    void transfer(tlm::tlm_generic_payload &payload, sc_core::sc_time &delay)
    {
        const uint8_t chip =
            vidadc_chip_address(vidadc_digitizer_chip(adc.get()));
        const auto next = [&] { return at(delay += duration(BYTE_NS)); };
        uint8_t *data = payload.get_data_ptr();

        if (!accept(payload)) {
            return;
        }
        if (payload.get_address() >= REGISTERS ||
            !vidadc_digitizer_i2c_start(next(), chip, false) ||
            !vidadc_digitizer_i2c_send(next(), payload.get_address()) ||
            (payload.is_read() &&
             !vidadc_digitizer_i2c_start(next(), chip, true))) {
            payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
        }
        for (unsigned i = 0;
             payload.is_response_ok() && i < payload.get_data_length(); i++) {
            if (payload.is_read()) {
                data[i] = vidadc_digitizer_i2c_receive(next());
            } else if (!vidadc_digitizer_i2c_send(next(), data[i])) {
                payload.set_response_status(tlm::TLM_GENERIC_ERROR_RESPONSE);
            }
        }
        vidadc_digitizer_i2c_stop(adc.get());
        update_pins();
    }

    unsigned peek(tlm::tlm_generic_payload &payload)
    {
        unsigned count = 0;

        for (uint64_t address = payload.get_address();
             payload.is_read() && count < payload.get_data_length() &&
             address < REGISTERS && vidadc_digitizer_peek(at(), address) >= 0;
             address++) {
            payload.get_data_ptr()[count++] =
                vidadc_digitizer_peek(at(), address);
        }
        return count;
    }

    static tlm::tlm_response_status convert(VidadcDigitizer *now,
                                            tlm::tlm_generic_payload &payload)
    {
        const uint64_t row = payload.get_address() >> COLUMN_BITS;
        const VidadcRect area{
            static_cast<int>(payload.get_address() - pixel_address(0, row)),
            static_cast<int>(std::min<uint64_t>(row, INT_MAX)),
            static_cast<int>(payload.get_data_length() / VIDADC_LANES), 1
        };
        g_autofree VidadcImage *image = nullptr;
        g_autoptr(GError) error = nullptr;

        if (!payload.is_read()) {
            return tlm::TLM_COMMAND_ERROR_RESPONSE;
        }
        if (!area.width || payload.get_data_length() % VIDADC_LANES) {
            return tlm::TLM_BURST_ERROR_RESPONSE;
        }
        image = vidadc_digitizer_raster(now, &area, &error);
        if (g_error_matches(error, VIDADC_ERROR, VIDADC_ERROR_NO_FRAME)) {
            return tlm::TLM_GENERIC_ERROR_RESPONSE;
        }
        if (!image || area.y >= image->whole_height ||
            area.x + area.width > image->whole_width) {
            return tlm::TLM_ADDRESS_ERROR_RESPONSE;
        }
        std::copy_n(image->rgb, payload.get_data_length(),
                    payload.get_data_ptr());
        return tlm::TLM_OK_RESPONSE;
    }

    void read_pixels(tlm::tlm_generic_payload &payload, sc_core::sc_time &delay)
    {
        if (accept(payload)) {
            payload.set_response_status(convert(at(delay), payload));
        }
    }

    unsigned peek_pixels(tlm::tlm_generic_payload &payload)
    {
        return convert(at(), payload) == tlm::TLM_OK_RESPONSE
                   ? payload.get_data_length()
                   : 0;
    }
};

} // namespace vidadc

#endif
