/** Making, forking and breaking {@code mem:} and {@code temp:} file systems. */
@NullMarked
package dev.spillway.memory;

import org.jspecify.annotations.NullMarked;
