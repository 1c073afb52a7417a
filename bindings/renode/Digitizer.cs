// SPDX-License-Identifier: MIT
// A digitizer with its video source, as a peripheral of Renode. All that it does is done by
// libvidadc-digitizer. docs/reference/renode.md says how to use it.
using System;
using System.Collections.Generic;
using System.Linq;
using System.Runtime.InteropServices;
using Antmicro.Migrant;
using Antmicro.Migrant.Hooks;
using Antmicro.Renode.Core;
using Antmicro.Renode.Core.Structure;
using Antmicro.Renode.Exceptions;
using Antmicro.Renode.Logging;
using Antmicro.Renode.Peripherals.I2C;
using Antmicro.Renode.Time;
using Antmicro.Renode.Utilities;

namespace Antmicro.Renode.Peripherals.Vidadc
{
    public class Digitizer : II2CPeripheral, IDisposable
    {
        public Digitizer(IMachine machine, string chip = "ad9883a", string properties = "")
        {
            this.machine = machine;
            this.chip = chip;
            this.properties = properties;
            Open();
            // It is registered and wired after this, and before time passes.
            machine.ScheduleAction(TimeInterval.Empty, _ => Change(() => { }));
        }

        public GPIO HSOUT { get; } = new GPIO();
        public GPIO VSOUT { get; } = new GPIO();
        public GPIO SOGOUT { get; } = new GPIO();
        public GPIO FIDOUT { get; } = new GPIO();
        public GPIO HS { get; } = new GPIO();
        public GPIO VS { get; } = new GPIO();
        public GPIO BLN { get; } = new GPIO();
        public GPIO H1 { get; } = new GPIO();
        public GPIO H2 { get; } = new GPIO();

        // Some controllers hand over a message at a time, and others a byte.
        public void Write(byte[] data) => Change(() =>
        {
            Address(reading: false);
            Array.ForEach(data, value => Native.vidadc_digitizer_i2c_send(handle, value));
        });

        public byte[] Read(int count = 1) => Look(() =>
        {
            Address(reading: true);
            return Enumerable.Range(0, count)
                .Select(_ => Native.vidadc_digitizer_i2c_receive(handle)).ToArray();
        });

        public void FinishTransmission() => Change(() =>
        {
            isReading = null;
            Native.vidadc_digitizer_i2c_stop(handle);
        });

        public void Reset() => Change(() =>
        {
            isReading = null;
            Native.vidadc_digitizer_reset(handle);
        });

        public void Dispose()
        {
            lock(gate)
            {
                Native.vidadc_digitizer_free(handle);
                handle = IntPtr.Zero;
            }
        }

        // The rest of what is public is for the monitor.

        public void SetProperty(string name, string value) => Change(() =>
        {
            Native.vidadc_digitizer_set(handle, name, value, out var error);
            Native.Check(error);
            picture = name == "picture" ? value : picture;
        });

        public void ShowPicture(ReadFilePath path) => SetProperty("picture", path);

        public string GetProperty(string name) => Look(() =>
        {
            var text = Native.vidadc_digitizer_get(handle, name, out var error);
            Native.Check(error);
            var value = Marshal.PtrToStringUTF8(text);
            Native.g_free(text);
            return value;
        });

        public byte Peek(byte register) => Look(() =>
        {
            var value = Native.vidadc_digitizer_peek(handle, register);
            return value >= 0 ? (byte)value
                : throw new RecoverableException($"the {chip} has no register {register:x2}");
        });

        // A line for each that is at least so severe: note, warning or error
        public string Findings(string least = "note") => Look(() =>
        {
            var rank = Array.IndexOf(Severities, least);
            if(rank < 0)
            {
                throw new RecoverableException($"'{least}' is not note, warning or error");
            }
            var array = Native.vidadc_digitizer_findings(handle);
            var list = Marshal.PtrToStructure<Native.GArray>(array);
            var lines = Enumerable.Range(0, list.Length)
                .Select(i => Marshal.PtrToStructure<Native.Finding>(
                    list.Data + i * Marshal.SizeOf<Native.Finding>()))
                .Where(each => each.Severity >= rank)
                .Select(each => $"{Severities[each.Severity]}: {Marshal.PtrToStringUTF8(each.Id)}: "
                    + Marshal.PtrToStringUTF8(each.Text));
            var text = string.Join("\n", lines);
            Native.g_array_unref(array);
            return text;
        });

        public void SavePicture(string path) => Change(() =>
        {
            var image = Native.vidadc_digitizer_picture(handle);
            Native.vidadc_image_save(image, path, out var error);
            Native.g_free(image);
            Native.Check(error);
        });

        // By how many codes the pins are off the source's picture, where they are furthest
        public int PictureError() => Look(() =>
            Native.TakePixels(Native.vidadc_digitizer_picture(handle))
                .Zip(Native.TakePixels(Native.vidadc_digitizer_source_picture(handle)),
                     (seen, sent) => Math.Abs(seen - sent)).Max());

        private void Open()
        {
            var words = properties.Split(',', StringSplitOptions.RemoveEmptyEntries)
                .SelectMany(pair => pair.Contains('=') ? pair.Split('=', 2)
                    : throw new ConstructionException($"'{pair}' is not KEY=VALUE"))
                .Select(word => word.Trim())
                .Concat(picture == null ? new string[0] : new[] { "picture", picture });
            Native.Load();
            handle = Native.vidadc_digitizer_new(chip, words.Concat(new string[1]).ToArray(), out var error);
            Native.Check(error, message => new ConstructionException(message));
        }

        private void Address(bool reading)
        {
            if(isReading != reading)
            {
                Native.vidadc_digitizer_i2c_start(handle, RegisteredAddress, reading);
            }
            isReading = reading;
        }

        // The chip ignores the bytes if its own address is another.
        private byte RegisteredAddress => address ??= (byte)machine.GetParentPeripherals(this)
            .SelectMany(bus => machine.GetPeripheralRegistrationPoints(bus, this))
            .OfType<NumberRegistrationPoint<int>>().First().Address;

        // Renode has locks of its own, so its clock and wires are used only outside the gate.
        private T Look<T>(Func<T> look)
        {
            // Or the machine's time would be that of the processor's last quantum.
            if(machine.SystemBus.TryGetCurrentCPU(out var processor))
            {
                processor.SyncTime();
            }
            var nowNs = NowNs;
            lock(gate)
            {
                Native.vidadc_digitizer_wait_until(handle, nowNs);
                return look();
            }
        }

        private void Change(Action change)
        {
            var changes = Look(() =>
            {
                change();
                return ++generation;
            });
            foreach(var pin in GetType().GetProperties().Where(each => each.PropertyType == typeof(GPIO)))
            {
                var wire = (GPIO)pin.GetValue(this);
                if(!wire.IsConnected)
                {
                    continue;
                }
                var number = Native.vidadc_digitizer_find_pin(handle, pin.Name.ToLower(), out var error);
                if(error == IntPtr.Zero)
                {
                    Follow(wire, number, changes);
                    continue;
                }
                // An exception on the processor's thread would end Renode.
                this.Log(LogLevel.Error, "{0}", Native.TakeMessage(error));
                wire.Disconnect();
            }
        }

        // A change makes the edge that was foreseen void.
        private void Follow(GPIO wire, int pin, long foreseenIn)
        {
            long nowNs = NowNs, edgeNs;
            bool level;
            lock(gate)
            {
                if(foreseenIn != generation || handle == IntPtr.Zero)
                {
                    return;
                }
                level = Native.vidadc_digitizer_pin(handle, pin, nowNs, out edgeNs);
            }
            wire.Set(level);
            if(edgeNs != long.MaxValue)
            {
                machine.ScheduleAction(TimeInterval.FromNanoseconds((ulong)(edgeNs - nowNs)),
                                       _ => Follow(wire, pin, foreseenIn));
            }
        }

        [PreSerialization]
        private void Save() => snapshot = Native.TakeBytes(Native.vidadc_digitizer_save(handle));

        [PostDeserialization]
        private void Load()
        {
            Open();
            var bytes = Native.g_bytes_new(snapshot, (UIntPtr)snapshot.Length);
            Native.vidadc_digitizer_load(handle, bytes, out var error);
            Native.g_bytes_unref(bytes);
            Native.Check(error);
        }

        private long NowNs => (long)machine.ElapsedVirtualTime.TimeElapsed.TotalNanoseconds;

        private static readonly string[] Severities = { "note", "warning", "error" };

        private readonly IMachine machine;
        private readonly string chip, properties;
        private readonly object gate = new object();
        [Transient]
        private IntPtr handle;
        private byte? address;
        private bool? isReading;
        private long generation;
        private string picture;
        private byte[] snapshot;
    }

    // vidadc-digitizer.h, and what it takes from GLib
    internal static class Native
    {
        // Once it is loaded, its name alone finds it.
        public static void Load()
        {
            var path = Environment.GetEnvironmentVariable("VIDADC_LIBRARY") ?? Library;
            if(!NativeLibrary.TryLoad(path, out _))
            {
                throw new ConstructionException($"cannot load {path}; set VIDADC_LIBRARY to its path");
            }
        }

        public static void Check(IntPtr error, Func<string, Exception> make = null)
        {
            if(error != IntPtr.Zero)
            {
                var message = TakeMessage(error);
                throw make?.Invoke(message) ?? new RecoverableException(message);
            }
        }

        public static string TakeMessage(IntPtr error)
        {
            var message = Marshal.PtrToStringUTF8(Marshal.PtrToStructure<GError>(error).Message);
            g_error_free(error);
            return message;
        }

        public static byte[] TakePixels(IntPtr image)
        {
            var shape = Marshal.PtrToStructure<Image>(image);
            var rgb = new byte[3 * shape.Width * shape.Height];
            Marshal.Copy(shape.Rgb, rgb, 0, rgb.Length);
            g_free(image);
            return rgb;
        }

        public static byte[] TakeBytes(IntPtr bytes)
        {
            var data = g_bytes_get_data(bytes, out var size);
            var copy = new byte[(int)size];
            Marshal.Copy(data, copy, 0, copy.Length);
            g_bytes_unref(bytes);
            return copy;
        }

#pragma warning disable 649 // the library fills these in
        public struct GError { public int Domain, Code; public IntPtr Message; }
        public struct GArray { public IntPtr Data; public int Length; }
        public struct Image { public int Width, Height; public IntPtr Rgb; }
        [StructLayout(LayoutKind.Sequential, Size = 48)]
        public struct Finding { public IntPtr Id; public int Severity; public IntPtr Text; }
#pragma warning restore 649

        private const string Library = "libvidadc-digitizer.so.0";

        [DllImport(Library)] public static extern IntPtr vidadc_digitizer_new(string chip, string[] properties, out IntPtr error);
        [DllImport(Library)] public static extern void vidadc_digitizer_free(IntPtr adc);
        [DllImport(Library)] public static extern void vidadc_digitizer_set(IntPtr adc, string name, string value, out IntPtr error);
        [DllImport(Library)] public static extern IntPtr vidadc_digitizer_get(IntPtr adc, string name, out IntPtr error);
        [DllImport(Library)] public static extern void vidadc_digitizer_reset(IntPtr adc);
        [DllImport(Library)] public static extern void vidadc_digitizer_wait_until(IntPtr adc, long timeNs);
        [DllImport(Library)] public static extern int vidadc_digitizer_peek(IntPtr adc, byte address);
        [DllImport(Library)] public static extern void vidadc_digitizer_i2c_start(IntPtr adc, byte address, [MarshalAs(UnmanagedType.I1)] bool reading);
        [DllImport(Library)] public static extern void vidadc_digitizer_i2c_send(IntPtr adc, byte value);
        [DllImport(Library)] public static extern byte vidadc_digitizer_i2c_receive(IntPtr adc);
        [DllImport(Library)] public static extern void vidadc_digitizer_i2c_stop(IntPtr adc);
        [DllImport(Library)] public static extern int vidadc_digitizer_find_pin(IntPtr adc, string name, out IntPtr error);
        [DllImport(Library)] [return: MarshalAs(UnmanagedType.I1)] public static extern bool vidadc_digitizer_pin(IntPtr adc, int pin, long timeNs, out long edgeNs);
        [DllImport(Library)] public static extern IntPtr vidadc_digitizer_picture(IntPtr adc);
        [DllImport(Library)] public static extern IntPtr vidadc_digitizer_source_picture(IntPtr adc);
        [DllImport(Library)] public static extern void vidadc_image_save(IntPtr image, string path, out IntPtr error);
        [DllImport(Library)] public static extern IntPtr vidadc_digitizer_findings(IntPtr adc);
        [DllImport(Library)] public static extern IntPtr vidadc_digitizer_save(IntPtr adc);
        [DllImport(Library)] public static extern void vidadc_digitizer_load(IntPtr adc, IntPtr snapshot, out IntPtr error);
        [DllImport(Library)] public static extern void g_free(IntPtr memory);
        [DllImport(Library)] public static extern void g_error_free(IntPtr error);
        [DllImport(Library)] public static extern void g_array_unref(IntPtr array);
        [DllImport(Library)] public static extern IntPtr g_bytes_new(byte[] data, UIntPtr size);
        [DllImport(Library)] public static extern IntPtr g_bytes_get_data(IntPtr bytes, out UIntPtr size);
        [DllImport(Library)] public static extern void g_bytes_unref(IntPtr bytes);
    }
}
