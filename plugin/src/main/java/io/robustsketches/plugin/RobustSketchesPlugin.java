package io.robustsketches.plugin;

import io.robustsketches.plugin.aggregation.OverloadCompiler;
import io.robustsketches.plugin.aggregation.SketchBatch;
import io.robustsketches.plugin.aggregation.SketchBatchWeighted;
import io.robustsketches.plugin.aggregation.SketchMerge;
import io.robustsketches.plugin.aggregation.SketchMergePair;
import io.robustsketches.plugin.scalar.ComparisonFunctions;
import io.robustsketches.plugin.scalar.MonitorFunctions;
import io.robustsketches.plugin.scalar.SketchFrequency;
import io.robustsketches.plugin.scalar.SketchFunctions;
import io.trino.spi.Plugin;
import java.util.LinkedHashSet;
import java.util.Set;

/** Moments, entropy and heavy hitters in small memory. */
public final class RobustSketchesPlugin implements Plugin {
    @Override
    public Set<Class<?>> getFunctions() {
        QueryKeys.load();
        // A setting that cannot be read stops the server now, rather than failing queries later.
        Settings.memoryBytes();
        Settings.rowBytes();
        Set<Class<?>> functions = new LinkedHashSet<>(OverloadCompiler.classes());
        functions.add(SketchMerge.class);
        functions.add(SketchMergePair.class);
        functions.add(SketchBatch.class);
        functions.add(SketchBatchWeighted.class);
        functions.add(SketchFunctions.class);
        functions.add(SketchFrequency.class);
        functions.add(ComparisonFunctions.class);
        functions.add(MonitorFunctions.class);
        return functions;
    }
}
