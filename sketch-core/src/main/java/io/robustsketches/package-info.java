/**
 * The public API: {@link io.robustsketches.SketchBuilder} and {@link io.robustsketches.Monitors} write the bytes that
 * the SQL functions read, and {@link io.robustsketches.StoredSketch} reads the bytes that they write. The packages under
 * {@code internal} may change in any release.
 */
package io.robustsketches;
