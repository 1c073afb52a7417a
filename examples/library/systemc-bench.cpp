/* SPDX-License-Identifier: MIT */
/*
 * An initiator programs an AD9883A for VGA and looks at what comes out.
 *
 *   c++ -std=c++17 systemc-bench.cpp $(pkg-config --cflags --libs vidadc
 * systemc)
 */
#include <iostream>
#include <vector>

#include <tlm_utils/simple_initiator_socket.h>

#include "systemc/digitizer.hpp"

using Bytes = std::vector<uint8_t>;
using sc_core::SC_MS;
using sc_core::sc_time;
using sc_core::SC_US;

class Bench : public sc_core::sc_module
{
  public:
    SC_HAS_PROCESS(Bench);

    explicit Bench(const sc_core::sc_module_name &name) : sc_module(name)
    {
        registers.bind(adc.registers);
        pixels.bind(adc.pixels);
        SC_THREAD(run);
    }

    bool passed() const
    {
        return checks && !failures;
    }

  private:
    using Socket = tlm_utils::simple_initiator_socket<Bench>;

    vidadc::Digitizer adc{
        "adc", "ad9883a", { { "mode", "640x480@60" }, { "pattern", "stripes" } }
    };
    Socket registers{ "registers" }, pixels{ "pixels" };
    tlm::tlm_generic_payload payload;
    int checks = 0, failures = 0;

    void check(bool good, const char *what)
    {
        std::cout << (good ? "ok " : "not ok ") << ++checks << " - " << what
                  << '\n';
        failures += !good;
    }

    void prepare(tlm::tlm_command command, uint64_t address, Bytes &bytes)
    {
        payload.set_command(command);
        payload.set_address(address);
        payload.set_data_ptr(bytes.data());
        payload.set_data_length(bytes.size());
        payload.set_streaming_width(bytes.size());
        payload.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
    }

    /* Empty if the transaction fails. */
    Bytes transport(Socket &socket, tlm::tlm_command command, uint64_t address,
                    Bytes bytes)
    {
        sc_time delay;

        prepare(command, address, bytes);
        socket->b_transport(payload, delay);
        wait(delay);
        return payload.is_response_ok() ? bytes : Bytes{};
    }

    Bytes read(Socket &socket, uint64_t address, size_t count)
    {
        return transport(socket, tlm::TLM_READ_COMMAND, address, Bytes(count));
    }

    Bytes peek(Socket &socket, uint64_t address, size_t count)
    {
        Bytes bytes(count);

        prepare(tlm::TLM_READ_COMMAND, address, bytes);
        bytes.resize(socket->transport_dbg(payload));
        return bytes;
    }

    void run()
    {
        /* Registers 01 to 0d: PLL, phase, clamp, HSOUT, gains and offsets */
        const Bytes vga = { 0x31, 0xf0, 0x28, 0x80, 0x0c, 0x18, 0x60,
                            0x66, 0x66, 0x66, 0x7e, 0x7e, 0x7e };
        /* After sync and back porch, and four clocks through the chip */
        const uint64_t corner =
            vidadc::Digitizer::pixel_address(96 + 48 + 4, 2 + 33);
        const Bytes white_black = { 255, 255, 255, 0, 0, 0 };

        check(peek(registers, 0x01, 2) == Bytes{ 0x69, 0xd0 },
              "a debug read gives the reset values");
        check(adc.findings().find("divider-mismatch") != std::string::npos,
              "which do not suit VGA");
        transport(registers, tlm::TLM_WRITE_COMMAND, 0x01, vga);
        check(sc_core::sc_time_stamp() == (2 + 13) * sc_time(9 * 2.5, SC_US),
              "a burst takes its time at 400 kHz");
        check(read(registers, 0x01, vga.size()) == vga, "it reads back");
        check(read(registers, 0x40, 1).empty(), "register 40 does not exist");

        wait(100, SC_MS);
        check(adc.findings().empty(), "there are no findings");
        check(read(pixels, corner, 6) == white_black, "the stripes are sharp");

        adc.set_fault("fault-nack-address-length", "1");
        check(peek(registers, 0x01, 1) == Bytes{ 0x31 } &&
                  read(registers, 0x01, 1).empty(),
              "a fault spares a debug read, and strikes the next transfer");
        adc.set_source("pattern", "white");
        check(peek(pixels, corner, 6) == Bytes(6, 255), "the source changes");
        adc.set_source("connected", "off");
        check(read(pixels, corner, 6).empty(),
              "without sync there is no frame");
        std::cout << "1.." << checks << '\n';
    }
};

int sc_main(int /*argc*/, char * /*argv*/[])
{
    Bench bench("bench");

    sc_core::sc_start();
    return !bench.passed();
}
