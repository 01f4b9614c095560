<?xml version="1.0"?>
<!DOCTYPE import-control PUBLIC "-//Checkstyle//DTD ImportControl Configuration 1.4//EN"
        "https://checkstyle.org/dtds/import_control_1_4.dtd">
<!-- Imports point down: each package is barred from those above it. -->
<import-control pkg="io.robustsketches" strategyOnMismatch="allowed">
    <subpackage name="internal">
        <allow class="io.robustsketches.SketchException"/>
        <disallow pkg="io.robustsketches" exact-match="true"/>
        <subpackage name="summary">
            <disallow pkg="io\.robustsketches\.internal\.summary\.(stored|monitor|sliding|mergeable)" regex="true"/>
            <subpackage name="stored">
                <allow pkg="io.robustsketches.internal.summary"/>
            </subpackage>
            <subpackage name="monitor">
                <allow pkg="io.robustsketches.internal.summary.mergeable"/>
            </subpackage>
            <subpackage name="sliding">
                <allow pkg="io.robustsketches.internal.summary.mergeable"/>
            </subpackage>
        </subpackage>
        <subpackage name="robust">
            <disallow pkg="io\.robustsketches\.internal\.(summary)" regex="true"/>
        </subpackage>
        <subpackage name="sliding">
            <disallow pkg="io\.robustsketches\.internal\.(summary|robust)" regex="true"/>
        </subpackage>
        <subpackage name="heavy">
            <disallow pkg="io\.robustsketches\.internal\.(summary|robust|sliding)" regex="true"/>
        </subpackage>
        <subpackage name="estimator">
            <disallow pkg="io\.robustsketches\.internal\.(summary|robust|sliding|heavy)" regex="true"/>
        </subpackage>
        <subpackage name="exact">
            <disallow pkg="io\.robustsketches\.internal\.(summary|robust|sliding|heavy|estimator)" regex="true"/>
        </subpackage>
        <subpackage name="rows">
            <disallow pkg="io\.robustsketches\.internal\.(summary|robust|sliding|heavy|estimator|exact)" regex="true"/>
        </subpackage>
        <subpackage name="format">
            <disallow pkg="io\.robustsketches\.internal\.(summary|robust|sliding|heavy|estimator|exact|rows)" regex="true"/>
        </subpackage>
        <subpackage name="hash">
            <disallow pkg="io\.robustsketches\.internal\.(summary|robust|sliding|heavy|estimator|exact|rows|format)" regex="true"/>
        </subpackage>
    </subpackage>
    <subpackage name="plugin">
        <subpackage name="scalar">
            <disallow pkg="io\.robustsketches\.plugin\.(aggregation)" regex="true"/>
        </subpackage>
        <subpackage name="window">
            <disallow pkg="io\.robustsketches\.plugin\.(aggregation|scalar)" regex="true"/>
        </subpackage>
        <subpackage name="signature">
            <disallow pkg="io\.robustsketches\.plugin\.(aggregation|scalar|window)" regex="true"/>
        </subpackage>
        <subpackage name="memory">
            <disallow pkg="io\.robustsketches\.plugin\.(aggregation|scalar|window|signature|value)" regex="true"/>
        </subpackage>
        <subpackage name="value">
            <disallow pkg="io\.robustsketches\.plugin\.(aggregation|scalar|window|signature)" regex="true"/>
        </subpackage>
    </subpackage>
</import-control>
