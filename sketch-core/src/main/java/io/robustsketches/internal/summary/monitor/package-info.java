/** Monitors: robust frameworks that are stored between batches. */
package io.robustsketches.internal.summary.monitor;
