package io.robustsketches.internal.estimator.distinct;

import io.robustsketches.internal.estimator.Moment;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.format.ByteReader;

/** F_0 with deletions: the values whose count is not zero. */
public final class LinearDistinctCount extends Moment {
    /** Levels are allocated when a value first reaches them; a million values reach this many. */
    private static final int TYPICAL_LEVELS = 20;

    public LinearDistinctCount() {
        super(0, Levels.VARIANCES, TYPICAL_LEVELS * Long.BYTES, 30);
    }

    @Override
    public Sketch create(int width, long salt) {
        return new LinearDistinctSketch(width, salt);
    }

    /** The sketch starts without levels, and checks the bytes of each as it reads it. */
    @Override
    public Sketch read(int width, long salt, ByteReader in) {
        Sketch sketch = create(width, salt);
        sketch.read(in);
        return sketch;
    }

    @Override
    public int formatVersion() {
        return 2;
    }

    @Override
    public boolean countsDistinctValues() {
        return true;
    }
}
