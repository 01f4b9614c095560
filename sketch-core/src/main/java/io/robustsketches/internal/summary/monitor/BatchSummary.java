package io.robustsketches.internal.summary.monitor;

import static java.util.Objects.requireNonNull;

import io.robustsketches.SketchException;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.exact.ValueCounts;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.heavy.ValueDecoder;
import io.robustsketches.internal.heavy.ValueDictionary;
import io.robustsketches.internal.robust.RangeSketch;
import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.rows.CountList;
import io.robustsketches.internal.rows.CountSink;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.StateType;
import io.robustsketches.internal.summary.Summary;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one batch. A value costs an update of each of a monitor's many sketches, so repeats are counted first, in a
 * table of bounded size. A batch that never fills the table is appended as exact counts, and costs what a map would.
 */
public final class BatchSummary extends Summary {
    public static final StateType<BatchSummary> TYPE = new StateType<>(
            BatchSummary.class, "sketch_append takes a map of counts or the result of sketch_batch, and was given %s");

    /** Once there are sketches, the table only catches repeats, and need not be as large. */
    private static final int BUFFERED_VALUES = 3 << 18;

    private static final long MAX_DICTIONARY_BYTES = 32 << 20;

    private final BatchKind kind;
    private final RobustPlan plan;
    private ValueCounts counts = new ValueCounts();

    /** For heavy hitters, the long values among the counts. */
    private ValueDictionary dictionary = new ValueDictionary();

    private @Nullable BatchSketches sketches;
    private long sketchBytes;
    private long totalWeight;

    BatchSummary(Spec spec, BatchKind kind, RobustPlan plan) {
        super(spec);
        this.kind = kind;
        this.plan = plan;
    }

    @Override
    public void add(RowBatch rows, int from, int to) {
        dictionary.putLongValues(rows, from, to);
        add(rows.run(from, to));
    }

    @Override
    public void add(Run run) {
        totalWeight = run.addMagnitudes(totalWeight);
        count(run);
    }

    /** The run's long values must be in the dictionary already. */
    private void count(Run run) {
        int stop = counts.add(run, sketches == null ? Limits.EXACT_VALUES : BUFFERED_VALUES);
        if (stop < run.to() || dictionary.heapBytes() > MAX_DICTIONARY_BYTES) {
            ValueCounts rest = new ValueCounts();
            rest.append(run.part(stop, run.to()));
            sketch(rest);
            leaveExactCounts();
        }
    }

    /** Moves all counts so far into sketches. */
    public void leaveExactCounts() {
        sketch(counts);
        counts = new ValueCounts();
        dictionary = new ValueDictionary();
    }

    private void sketch(ValueCounts values) {
        BatchSketches target = sketches();
        long used = WorkingMemory.used();
        if (target.ranges().isEmpty()) {
            target.add(values.asRun());
        } else {
            CountTable table = requireNonNull(values.counted(Integer.MAX_VALUE));
            RangeSketch.addToAll(target.ranges(), table, dictionary);
            CountList plain = new CountList(table.size());
            forEachValue(
                    table,
                    (bytes, offset, length, count) -> plain.add(spec.key().fingerprint(bytes, offset, length), count));
            target.add(plain.asRun());
        }
        WorkingMemory.releaseTo(used);
        sketchBytes = target.heapBytes();
    }

    private BatchSketches sketches() {
        sketches = sketches == null ? BatchSketches.empty(kind, plan, spec.key()) : sketches;
        return sketches;
    }

    /** Only a batch for heavy hitters knows its values' bytes. */
    void forEachValue(CountTable table, MonitorState.Receiver receiver) {
        ValueDecoder values = new ValueDecoder(spec.key(), spec.valueType());
        table.forEach((fingerprint, count) -> {
            byte[] bytes = values.decode(fingerprint, dictionary);
            receiver.add(bytes, 0, bytes.length, count);
        });
    }

    /** Shows the values that are not in sketches yet. */
    public void addExactValuesTo(CountSink sink) {
        counts.addTo(sink);
    }

    @Override
    public void mergeSame(Summary summary) {
        BatchSummary other = (BatchSummary) summary;
        totalWeight = Limits.addMagnitude(totalWeight, other.totalWeight);
        if (other.sketches != null) {
            sketches().merge(other.sketches);
            sketchBytes = sketches().heapBytes();
        }
        dictionary.putAll(other.dictionary);
        count(other.counts.asRun());
    }

    @Override
    public boolean needsFinishing() {
        return sketches != null && counts.maxDistinct() > 0;
    }

    @Override
    public void finish() {
        if (needsFinishing()) {
            leaveExactCounts();
        }
    }

    @Override
    public @Nullable Run uncountedRows() {
        return sketches == null && counts.table() == null && dictionary.size() == 0 ? counts.all() : null;
    }

    public boolean isEmpty() {
        return totalWeight == 0;
    }

    BatchKind kind() {
        return kind;
    }

    long totalWeight() {
        return totalWeight;
    }

    /** Of a batch that is exact. */
    CountTable exactCounts() {
        return requireNonNull(counts.counted(Integer.MAX_VALUE));
    }

    /** Of a batch that is not. */
    BatchSketches finishedSketches() {
        finish();
        return sketches();
    }

    @Override
    public boolean isExact() {
        return sketches == null;
    }

    @Override
    public Estimate estimate() {
        throw new SketchException("A batch has no answer of its own: pass it to sketch_append, and read the monitor");
    }

    @Override
    public long heapBytes() {
        return 64 + counts.heapBytes() + dictionary.heapBytes() + sketchBytes;
    }

    @Override
    public long growthBytes() {
        return counts.growthBytes(RowBatch.PAGE_ROWS, Limits.EXACT_VALUES);
    }

    @Override
    public Map<String, Object> describe() {
        return Kind.with(super.describe(), "rows", totalWeight);
    }

    @Override
    public int formatVersion() {
        return 3;
    }

    @Override
    public void writeBody(ByteWriter out, boolean canonical) {
        out.writeUnsigned(totalWeight);
        out.writeBoolean(isExact());
        if (isExact()) {
            exactCounts().write(out, false);
            dictionary.write(out);
        } else {
            finishedSketches().write(out);
        }
    }

    @Override
    public void readBody(ByteReader in) {
        totalWeight = in.readAtMost(Long.MAX_VALUE);
        if (in.readBoolean()) {
            counts = new ValueCounts(CountTable.read(in, totalWeight, kind.takesDeletions()));
            dictionary = ValueDictionary.read(in);
        } else {
            sketches = BatchSketches.read(in, kind, plan, spec.key());
            sketchBytes = sketches.heapBytes();
            in.check(totalWeight > 0, "it has no rows");
        }
    }
}
