/**
 * The filter layer: which chains apply to a path, and reads, writes, copies and moves through them.
 */
@NullMarked
package dev.spillway.internal.filtering;

import org.jspecify.annotations.NullMarked;
