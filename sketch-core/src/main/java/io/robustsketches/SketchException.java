package io.robustsketches;

/**
 * A bad argument, damaged or incompatible bytes, or an answer that a sketch can tell would miss its guarantee.
 *
 * <pre>{@code
 * try {
 *     sketch = StoredSketch.fromBytes(bytes);
 * } catch (SketchException e) {
 *     log.warn("Skipping a sketch: " + e.getMessage());
 * }
 * }</pre>
 */
public final class SketchException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    /**
     * Creates the exception.
     *
     * @param message names the cause and what to change, and never holds a key or a seed
     */
    public SketchException(String message) {
        super(message);
    }
}
