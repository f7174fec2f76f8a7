/**
 * Moving bytes over a network: retries, proxies, checksums, and reading in parallel ranges within
 * one memory budget.
 */
@NullMarked
package dev.spillway.internal.network;

import org.jspecify.annotations.NullMarked;
