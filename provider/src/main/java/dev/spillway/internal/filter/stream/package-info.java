/**
 * What filters are built from: a byte-wise transform, a stream that looks ahead, and adapters that
 * let a filter written for one direction of flow run in the other.
 */
@NullMarked
package dev.spillway.internal.filter.stream;

import org.jspecify.annotations.NullMarked;
