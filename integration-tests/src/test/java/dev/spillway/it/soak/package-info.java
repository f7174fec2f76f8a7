/**
 * Mixed work under faults, for minutes. {@code SoakTest} starts the servers and {@code Soak}, which
 * runs each {@code Workload} in a {@code Place} with {@code Faults} of its own.
 *
 * <p>All but {@code SoakTest} runs on the drop-in jar, without the tests' libraries.
 */
package dev.spillway.it.soak;
