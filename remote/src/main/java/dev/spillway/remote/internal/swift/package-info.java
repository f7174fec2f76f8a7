/** {@code swift:}: OpenStack Swift on the object-store layer. */
@NullMarked
package dev.spillway.remote.internal.swift;

import org.jspecify.annotations.NullMarked;
