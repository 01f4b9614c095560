/** The paper's framework for sliding windows, written once for all statistics, and the sample of values that stands in for it at p = 0. */
package io.robustsketches.internal.sliding;
