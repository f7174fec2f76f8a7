/** Background threads, and work that may throw {@code IOException}. */
@NullMarked
package dev.spillway.internal.task;

import org.jspecify.annotations.NullMarked;
