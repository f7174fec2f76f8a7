/**
 * The schemes without stored files: {@code io:} for streams that a program has, and {@code data:}.
 */
@NullMarked
package dev.spillway.internal.process;

import org.jspecify.annotations.NullMarked;
