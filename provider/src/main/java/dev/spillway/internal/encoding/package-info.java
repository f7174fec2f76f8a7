/** Filters for transfer encodings, character sets and text. */
@NullMarked
package dev.spillway.internal.encoding;

import org.jspecify.annotations.NullMarked;
