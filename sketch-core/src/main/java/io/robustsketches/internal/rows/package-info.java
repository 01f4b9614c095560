/** What comes in: batches of values, weights and positions, and lists of counts. */
package io.robustsketches.internal.rows;
