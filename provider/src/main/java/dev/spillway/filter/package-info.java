/** Filters as path attributes, and the types for writing one's own. */
@NullMarked
package dev.spillway.filter;

import org.jspecify.annotations.NullMarked;
