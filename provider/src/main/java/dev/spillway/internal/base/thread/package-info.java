/**
 * Background threads, batches of steps that run on them, and work that may throw {@code
 * IOException}.
 */
@NullMarked
package dev.spillway.internal.base.thread;

import org.jspecify.annotations.NullMarked;
