/** The soak test: random queries against one small server. */
package io.robustsketches.benchmarks.soak;
