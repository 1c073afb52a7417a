/* SPDX-License-Identifier: MIT */
/* The formats that gdk-pixbuf reads. */
#include <dlfcn.h>
#include <errno.h>
#include <unistd.h>

#include "core/error.h"
#include "source/pictures/still/bitmap.h"

#define CHUNK_BYTES 65536
#define SNIFFED_BYTES 12

/* What the loader has told us so far. */
typedef struct Progress {
    VidadcSize size;
    bool too_large, is_webp;
    bool first_row_seen, last_row_seen;
} Progress;

/* Runs once the header is read, before memory is taken for the pixels. */
static void on_size(GdkPixbufLoader *loader, int width, int height,
                    gpointer data)
{
    Progress *progress = data;
    g_autofree char *format =
        gdk_pixbuf_format_get_name(gdk_pixbuf_loader_get_format(loader));

    progress->size = (VidadcSize){ width, height };
    progress->is_webp = g_str_equal(format, "webp");
    progress->too_large = !vidadc_bitmap_check_size(width, height, NULL);
    /*
     * PNM's loader would complain, and it touches no memory before its rows
     * come.
     */
    if (progress->too_large && !g_str_equal(format, "pnm")) {
        gdk_pixbuf_loader_set_size(loader, 0, 0);
    }
}

/* Most loaders take a file that ends early without complaint. */
static void on_rows(GdkPixbufLoader *loader, int x, int y, int width,
                    int height, gpointer data)
{
    Progress *progress = data;

    progress->first_row_seen |= y == 0;
    progress->last_row_seen |= y + height >= progress->size.height;
}

static bool feed(GdkPixbufLoader *loader, int fd, const Progress *progress,
                 GError **error)
{
    g_autofree guchar *chunk = g_malloc(CHUNK_BYTES);
    ssize_t length = 0;

    while (!progress->too_large &&
           (length = read(fd, chunk, CHUNK_BYTES)) > 0) {
        if (!gdk_pixbuf_loader_write(loader, chunk, (gsize)length, error)) {
            return false;
        }
    }
    return length >= 0 || vidadc_fail(error, "%s", g_strerror(errno));
}

/* Without the marker that ends a JPEG, the loader holds its last rows back. */
static bool finish_jpeg(GdkPixbufLoader *loader, int fd, GError **error)
{
    static const guchar end_marker[] = { 0xff, 0xd9 };

    if (!vidadc_jpeg_lacks_end_marker(fd)) {
        return true;
    }
    if (!vidadc_jpeg_has_all_data(fd)) {
        return vidadc_fail(error, VIDADC_STILL_CUT_SHORT);
    }
    return gdk_pixbuf_loader_write(loader, end_marker, sizeof(end_marker),
                                   error);
}

/* The loader takes a number of a PNM in ASCII only once a blank follows. */
static bool finish_pnm(GdkPixbufLoader *loader, int fd, GError **error)
{
    char magic[2];
    bool is_ascii = pread(fd, magic, 2, 0) == 2 && magic[0] == 'P' &&
                    magic[1] >= '1' && magic[1] <= '3';

    return !is_ascii ||
           gdk_pixbuf_loader_write(loader, (const guchar *)"\n", 1, error);
}

/* Of an animation WebP's loader reports none, and gives the first frame. */
static bool has_all_rows(const Progress *progress)
{
    return progress->is_webp ||
           (progress->first_row_seen && progress->last_row_seen);
}

static void take_options(VidadcBitmap *bitmap)
{
    const char *orientation =
        gdk_pixbuf_get_option(bitmap->pixbuf, "orientation");
    const char *profile = gdk_pixbuf_get_option(bitmap->pixbuf, "icc-profile");

    if (orientation && !bitmap->orientation) {
        bitmap->orientation = g_ascii_digit_value(*orientation);
    }
    if (profile && !bitmap->icc_profile) {
        gsize bytes;
        guchar *data = g_base64_decode(profile, &bytes);

        bitmap->icc_profile = g_bytes_new_take(data, bytes);
    }
}

/* A portable archive has gdk-pixbuf's loaders beside it, with their list. */
static void add_own_loaders(void)
{
    static gsize done;
    Dl_info library;

    /* NOLINTNEXTLINE(performance-no-int-to-ptr): it is in GLib's macro */
    if (!g_once_init_enter(&done)) {
        return;
    }
    /* Its built-in ones are added only while it knows no others. */
    g_slist_free(gdk_pixbuf_get_formats());
    if (dladdr(gdk_pixbuf_version, &library)) {
        g_autofree char *folder = g_path_get_dirname(library.dli_fname);

        gdk_pixbuf_init_modules(folder, NULL);
    }
    g_once_init_leave(&done, true);
}

/*
 * By itself gdk-pixbuf asks the system's MIME database. A bare system has none,
 * and a newer one gives an animated PNG a type that no loader claims.
 */
static GdkPixbufLoader *new_loader(int fd)
{
    static const char *const formats[][2] = {
        { "png", "\\A\\x89PNG" },      { "jpeg", "\\A\\xff\\xd8\\xff" },
        { "pnm", "\\AP[1-6]\\s" },     { "bmp", "\\ABM" },
        { "webp", "\\ARIFF.{4}WEBP" },
    };
    char start[SNIFFED_BYTES];
    ssize_t bytes = pread(fd, start, sizeof(start), 0);
    GdkPixbufLoader *loader = NULL;

    add_own_loaders();
    for (size_t i = 0; bytes > 0 && !loader && i < G_N_ELEMENTS(formats); i++) {
        g_autoptr(GRegex) magic =
            g_regex_new(formats[i][1], G_REGEX_RAW | G_REGEX_DOTALL, 0, NULL);

        if (g_regex_match_full(magic, start, bytes, 0, 0, NULL, NULL)) {
            loader = gdk_pixbuf_loader_new_with_type(formats[i][0], NULL);
        }
    }
    return loader ? loader : gdk_pixbuf_loader_new();
}

bool vidadc_bitmap_read_other(VidadcBitmap *bitmap, int fd, GError **error)
{
    g_autoptr(GdkPixbufLoader) loader = new_loader(fd);
    g_autoptr(GError) cause = NULL;
    Progress progress = { 0 };
    bool fed, cut_short;

    g_signal_connect(loader, "size-prepared", G_CALLBACK(on_size), &progress);
    g_signal_connect(loader, "area-updated", G_CALLBACK(on_rows), &progress);
    fed = feed(loader, fd, &progress, &cause) &&
          (progress.too_large ||
           (finish_jpeg(loader, fd, &cause) && finish_pnm(loader, fd, &cause)));
    /*
     * Closing may make up the missing rows, but some loaders decode only then.
     */
    cut_short = progress.first_row_seen != progress.last_row_seen ||
                !vidadc_bitmap_read_chunks(bitmap, fd);
    fed = gdk_pixbuf_loader_close(loader, fed ? &cause : NULL) && fed;
    if (progress.too_large) {
        return vidadc_bitmap_check_size(progress.size.width,
                                        progress.size.height, error);
    }
    if (g_error_matches(cause, GDK_PIXBUF_ERROR,
                        GDK_PIXBUF_ERROR_UNKNOWN_TYPE)) {
        return vidadc_fail(error, "its format is not one that vidadc reads; "
                                  "convert a picture to PNG, or a clip to MP4");
    }
    if (!fed || cut_short || !has_all_rows(&progress) ||
        !gdk_pixbuf_loader_get_pixbuf(loader)) {
        return vidadc_fail(error, "%s",
                           cause ? cause->message : VIDADC_STILL_CUT_SHORT);
    }
    bitmap->pixbuf = g_object_ref(gdk_pixbuf_loader_get_pixbuf(loader));
    take_options(bitmap);
    return true;
}
