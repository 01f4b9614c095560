/** The studies, each of which rewrites its own tables and plots in {@code docs}. */
package io.robustsketches.benchmarks;
