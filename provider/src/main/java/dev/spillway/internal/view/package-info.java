/** The schemes that show another file system's files: {@code filter:} and {@code mount:}. */
@NullMarked
package dev.spillway.internal.view;

import org.jspecify.annotations.NullMarked;
