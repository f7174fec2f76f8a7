/**
 * The compression codecs. Each optional library is touched by one class alone, so the others load
 * without it.
 */
@NullMarked
package dev.spillway.internal.compress;

import org.jspecify.annotations.NullMarked;
