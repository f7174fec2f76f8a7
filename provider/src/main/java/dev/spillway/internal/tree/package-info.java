/** Work on whole trees of any scheme: copying, deleting and globbing. */
@NullMarked
package dev.spillway.internal.tree;

import org.jspecify.annotations.NullMarked;
