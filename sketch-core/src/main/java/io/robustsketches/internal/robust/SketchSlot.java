package io.robustsketches.internal.robust;

/** A sketch that workers must build of a batch, so that a framework can add it to its own with the same salt. */
public record SketchSlot(long salt, int width) {}
