/** The command line of {@code java -jar spillway.jar}. It is no API. */
@NullMarked
package dev.spillway.cli;

import org.jspecify.annotations.NullMarked;
