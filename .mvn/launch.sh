# Shared by ./demo and benchmarks/run: find JDK 25, build a module if its sources changed, and run a class from it.

find_jdk() {
    local home
    for home in "${JAVA_HOME:-}" "$(/usr/libexec/java_home -v 25+ 2>/dev/null || true)" \
        "$(dirname "$(dirname "$(readlink -f "$(command -v javac || echo /)")")")" \
        /usr/lib/jvm/* /opt/java/* "$HOME"/.sdkman/candidates/java/* "$HOME"/.jdks/*; do
        if [ -x "$home/bin/javac" ] && grep -Eqs '^JAVA_VERSION="(2[5-9]|[3-9][0-9])' "$home/release"; then
            echo "$home"
            return
        fi
    done
    echo "JDK 25 was not found: install it from https://adoptium.net or your package manager, or set JAVA_HOME to it." >&2
    return 1
}

# launch MODULE CLASS [ARGUMENT...], with java_options set, and perhaps build_option.
launch() {
    local module=$1 class=$2 jdk
    shift 2
    jdk=$(find_jdk)
    local stamp=$root/$module/target/built log=$root/$module/target/build.log
    if [ ! -f "$stamp" ] || [ -n "$(find "$root"/pom.xml "$root"/*/pom.xml "$root"/*/src -newer "$stamp" -print -quit)" ]; then
        if ! command -v mvn >/dev/null; then
            echo "Maven was not found: install version 3.8.7 or later from your package manager." >&2
            return 1
        fi
        echo "Building. The first build downloads Trino, which takes a few minutes." >&2
        mkdir -p "$root/$module/target"
        if ! JAVA_HOME=$jdk mvn -B -f "$root/pom.xml" -pl "$module" -am "${build_option:--DskipTests}" package 2>&1 | tee "$log" | show_progress; then
            grep -m 20 ERROR "$log" >&2
            echo "The build failed: see $log" >&2
            return 1
        fi
        # Without its record of the sources, the next build compiles them again, and so runs any checks that this one left out.
        rm -rf "$root"/*/target/maven-status
        touch "$stamp"
    fi
    exec "$jdk/bin/java" "${java_options[@]}" -cp "$root/$module/target/classes:$(cat "$root/$module/target/classpath")" "$class" "$@"
}

show_progress() {
    local line downloads=0
    while IFS= read -r line; do
        case $line in
            *"] Building "*"/"*"]") echo "  ${line#*] }" >&2 ;;
            *"Downloaded from"*) ((++downloads % 100)) || echo "    $downloads files downloaded" >&2 ;;
        esac
    done
}
