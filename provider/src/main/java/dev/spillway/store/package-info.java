/**
 * A scheme of one's own: implement {@link dev.spillway.store.Store}, and Spillway supplies paths,
 * walking, globs, channels and filters.
 */
@NullMarked
package dev.spillway.store;

import org.jspecify.annotations.NullMarked;
