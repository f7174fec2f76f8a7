/**
 * The compression codecs, and {@code auto}, which picks among them. An optional library is touched
 * only by the classes of its own format, so the others load without it.
 */
@NullMarked
package dev.spillway.internal.filter.compression;

import org.jspecify.annotations.NullMarked;
