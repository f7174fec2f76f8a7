/**
 * The engine of {@code mem:} and {@code temp:}. Jimfs keeps the names; nodes keep everything else.
 * Lock order: the tree, then a node, then its buffer or a watch service.
 */
@NullMarked
package dev.spillway.memory.internal;

import org.jspecify.annotations.NullMarked;
