/** Real Trino processes on loopback with the packaged plugin, for the demo, the tests and the benchmarks. */
package io.robustsketches.cluster;
