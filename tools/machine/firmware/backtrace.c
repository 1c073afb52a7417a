/* SPDX-License-Identifier: MIT */
#include "machine/firmware/backtrace.h"

#include <inttypes.h>
#include <string.h>

#include "machine/firmware/symbols.h"

#define MAX_FRAMES 6
#define SHORTEST_INSTRUCTION_BYTES 2
#define MAX_REGISTERS 32
#define THREAD_ID 1

typedef struct Unwinder {
    const Processor *processor;
    Dwfl_Module *module;
    Dwarf_Word pc, registers[MAX_REGISTERS];
    unsigned register_count;
    uint8_t *stack; /* from the stack pointer on */
    gsize stack_bytes;

    GString *text;
    int frames; /* in that, and the one at the PC even if it has no name */
    int unwound;
} Unwinder;

static void add_frame(Unwinder *unwinder, const char *function,
                      const SourceFrame *source)
{
    g_string_append_printf(unwinder->text, "%s%s",
                           unwinder->frames++ ? ", called from " : " in ",
                           function);
    if (source) {
        g_autofree char *file = g_path_get_basename(source->file);

        g_string_append_printf(unwinder->text, " (%s:%d)", file, source->line);
    }
}

/* False if no function is known there. */
static bool add_address(Unwinder *unwinder, Dwarf_Addr address)
{
    const char *symbol = symbols_find(unwinder->module, address);
    g_autoptr(GArray) frames = NULL;

    if (!symbol) {
        return false;
    }
    frames = debug_info_find_frames(unwinder->module, address);
    if (!frames->len) {
        add_frame(unwinder, symbol, NULL);
    }
    for (guint i = 0; i < frames->len && unwinder->frames < MAX_FRAMES; i++) {
        const SourceFrame *frame = &g_array_index(frames, SourceFrame, i);

        add_frame(unwinder, *frame->function ? frame->function : symbol, frame);
    }
    return true;
}

static pid_t next_thread(Dwfl *session, void *data, void **thread_data)
{
    bool is_first = !*thread_data;

    *thread_data = data;
    return is_first ? THREAD_ID : 0;
}

static bool read_stack(Dwfl *session, Dwarf_Addr address, Dwarf_Word *word,
                       void *data)
{
    const Unwinder *unwinder = data;
    const Processor *processor = unwinder->processor;
    size_t bytes = processor->is_64_bit ? sizeof(uint64_t) : sizeof(uint32_t);
    uint64_t offset = address - unwinder->registers[processor->stack_pointer];
    uint64_t value = 0;

    if (offset > unwinder->stack_bytes ||
        unwinder->stack_bytes - offset < bytes) {
        return false;
    }
    memcpy(&value, unwinder->stack + offset, bytes);
    *word = GUINT64_FROM_LE(value);
    return true;
}

/* GDB and DWARF give the general registers the same numbers. */
static bool set_registers(Dwfl_Thread *thread, void *data)
{
    const Unwinder *unwinder = data;

    dwfl_thread_state_register_pc(thread, unwinder->pc);
    return dwfl_thread_state_registers(thread, 0, unwinder->register_count,
                                       unwinder->registers);
}

static int take_caller(Dwfl_Frame *frame, void *data)
{
    Unwinder *unwinder = data;
    Dwarf_Addr pc;

    /* The first is that of the PC, which the text has. */
    if (!unwinder->unwound++) {
        return DWARF_CB_OK;
    }
    /* A return address may already belong to the next line or function. */
    return unwinder->frames < MAX_FRAMES && dwfl_frame_pc(frame, &pc, NULL) &&
                   add_address(unwinder, pc - 1)
               ? DWARF_CB_OK
               : DWARF_CB_ABORT;
}

static void read_place(Unwinder *unwinder, JsonObject *place)
{
    JsonArray *registers = json_object_get_array_member(place, "registers");

    unwinder->register_count =
        MIN(json_array_get_length(registers), MAX_REGISTERS);
    for (unsigned i = 0; i < unwinder->register_count; i++) {
        unwinder->registers[i] = json_array_get_int_element(registers, i);
    }
    unwinder->stack = g_base64_decode(
        json_object_get_string_member_with_default(place, "stack", ""),
        &unwinder->stack_bytes);
}

/* An address within the call that the link register returns from */
static Dwarf_Addr find_call(const Unwinder *unwinder)
{
    Dwarf_Word link = unwinder->registers[unwinder->processor->link_register];

    return (link & ~THUMB_BIT) - SHORTEST_INSTRUCTION_BYTES;
}

static const char *find_innermost(Dwfl_Module *module, Dwarf_Addr address)
{
    const char *symbol = symbols_find(module, address);
    g_autoptr(GArray) frames = debug_info_find_frames(module, address);
    const char *inlined =
        frames->len ? g_array_index(frames, SourceFrame, 0).function : "";

    return symbol && *inlined ? inlined : symbol;
}

char *backtrace_name_culprit(const Machine *machine, JsonObject *place)
{
    const BoardFlash *flash = &machine->board.row->flash;
    g_autoptr(Dwfl) session = debug_info_begin();
    Unwinder unwinder = { .processor = machine->board.processor,
                          .module = symbols_open(session, &machine->firmware),
                          .pc = json_object_get_int_member(place, "pc") };
    const char *function = NULL;

    read_place(&unwinder, place);
    g_free(unwinder.stack);
    if (unwinder.module) {
        function = find_innermost(unwinder.module, unwinder.pc);
    }
    if (unwinder.module && !function) {
        function = find_innermost(unwinder.module, find_call(&unwinder));
    }
    if (function) {
        return g_strconcat("in ", function, NULL);
    }
    /* A wild jump lands somewhere else each time. */
    return flash->bytes && !flash->interface &&
                   unwinder.pc - flash->address >= (uint64_t)flash->bytes
               ? g_strdup("outside the flash")
               : g_strdup_printf("at 0x%08" PRIx64, unwinder.pc);
}

void backtrace_append(GString *text, const Machine *machine, JsonObject *place)
{
    static const Dwfl_Thread_Callbacks callbacks = {
        .next_thread = next_thread,
        .memory_read = read_stack,
        .set_initial_registers = set_registers,
    };
    g_autoptr(Dwfl) session = debug_info_begin();
    Unwinder unwinder = { .processor = machine->board.processor,
                          .module = symbols_open(session, &machine->firmware),
                          .pc = json_object_get_int_member(place, "pc"),
                          .text = text };
    bool known;

    g_string_append_printf(text, "PC 0x%08" PRIx64, unwinder.pc);
    known = unwinder.module && add_address(&unwinder, unwinder.pc);
    if (!unwinder.module || !json_object_has_member(place, "registers")) {
        return;
    }
    read_place(&unwinder, place);
    /* After a call through a bad pointer, the caller's frame is still whole. */
    if (!known) {
        unwinder.frames++;
        unwinder.pc = find_call(&unwinder);
        known = add_address(&unwinder, unwinder.pc);
    }
    if (known &&
        dwfl_attach_state(session, NULL, THREAD_ID, &callbacks, &unwinder)) {
        dwfl_getthread_frames(session, THREAD_ID, take_caller, &unwinder);
    }
    g_free(unwinder.stack);
}
