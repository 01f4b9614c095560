/** Shannon entropy and the Jensen-Shannon divergence, from skewed 1-stable projections. */
package io.robustsketches.internal.estimator.entropy;
