package io.robustsketches;

/** A bad argument, damaged or incompatible bytes, or a promise that a sketch can tell it cannot keep. */
public final class SketchException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    /** The message names the cause and what to change, and never holds a key or a seed. */
    public SketchException(String message) {
        super(message);
    }
}
