/** Failures to inject into {@code mem:} and {@code temp:}. */
@NullMarked
package dev.spillway.memory.fault;

import org.jspecify.annotations.NullMarked;
