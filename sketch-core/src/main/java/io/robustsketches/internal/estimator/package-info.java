/**
 * What every statistic and sketch offers to the frameworks, and the counters that several share. Each statistic has a
 * package of its own.
 */
package io.robustsketches.internal.estimator;
