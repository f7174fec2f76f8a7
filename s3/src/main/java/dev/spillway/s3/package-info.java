/** What is special to {@code s3:}: request options and object versions. */
@NullMarked
package dev.spillway.s3;

import org.jspecify.annotations.NullMarked;
