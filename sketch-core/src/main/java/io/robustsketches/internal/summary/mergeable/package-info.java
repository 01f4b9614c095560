/** Summaries of all rows, which merge in any order. */
package io.robustsketches.internal.summary.mergeable;
