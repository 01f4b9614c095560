/** Each {@code Statistic}, which answers what the frameworks need to know of it, with its {@code Sketch} and the way that is read. */
package io.robustsketches.internal.estimator;
