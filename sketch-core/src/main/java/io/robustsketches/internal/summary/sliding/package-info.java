/** Summaries of the rows within a span of the latest position. */
package io.robustsketches.internal.summary.sliding;
