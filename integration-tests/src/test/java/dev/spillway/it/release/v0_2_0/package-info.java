/**
 * What release 0.2.0 newly stores and documents. It must compile against that release, and pass on
 * it.
 */
package dev.spillway.it.release.v0_2_0;
