/**
 * The budget for the memory that Trino does not track: window frames, scalar functions, and the moments between two
 * reports of an aggregate.
 */
package io.robustsketches.plugin.memory;
