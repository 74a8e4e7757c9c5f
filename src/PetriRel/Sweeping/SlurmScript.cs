namespace PetriRel.Sweeping;

/// <summary>A shell script that runs a sweep as a Slurm job array, with a merge that waits for it.</summary>
internal static class SlurmScript
{
    /// <summary>The highest index that Slurm's default <c>MaxArraySize</c> allows.</summary>
    public const int MaxTasks = 1000;

    /// <param name="tool">The words that start this program.</param>
    /// <param name="sweep">The sweep's arguments, without shard, folder and format.</param>
    /// <param name="shards">The size of the array.</param>
    /// <param name="folder">Where the shards and the merged result go.</param>
    /// <param name="format">The format of that result.</param>
    public static string Write(IEnumerable<string> tool, IEnumerable<string> sweep, int shards, string folder, string format) => $$"""
        #!/bin/sh
        #SBATCH --job-name=petrirel-sweep
        #SBATCH --array=1-{{shards}}
        #
        # Start it with 'sh THIS-FILE' or 'sbatch THIS-FILE'. Add your site's #SBATCH lines above, such as a partition or a time limit.
        # Started again, it solves only the points that are not finished.
        set -eu
        script=$(cd "$(dirname "$0")" && pwd)/$(basename "$0")
        cd {{Quoted(Environment.CurrentDirectory)}}
        folder={{Quoted(Path.GetFullPath(folder))}}
        result="$folder/results.{{(format == "table" ? "txt" : format)}}"

        petrirel() { {{Words(tool)}} "$@"; }
        solve_shard() { petrirel {{Words(sweep)}} --shard "$1/{{shards}}" --out "$folder"; }

        # The result of an earlier run must not pass for that of this one.
        set_aside() { if [ -e "$result" ]; then mv "$result" "$result.earlier"; fi; }

        # It runs however the shards end, so that its log names any that is missing.
        submit_merge() { sbatch --job-name=petrirel-merge --array=1 --dependency="afterany:$1" "$script" merge; }

        role=${SLURM_ARRAY_TASK_ID:+task}
        case "${1:-$role}" in
          shard) solve_shard "$SLURM_ARRAY_TASK_ID" ;;
          merge)
            set_aside
            # Run again, a finished shard checks that it is of the model as it is now. Exit code 3 only says that points failed.
            checked=0
            if [ -e "$folder/shard-1-of-{{shards}}.jsonl" ]; then solve_shard 1 || checked=$?; fi
            case $checked in 0|3) ;; *) exit "$checked" ;; esac
            status=0
            petrirel merge "$folder" --format {{format}} > "$result.tmp" || status=$?
            if [ -s "$result.tmp" ]; then mv "$result.tmp" "$result"; else rm "$result.tmp"; fi
            exit "$status" ;;
          task)
            if [ "$SLURM_ARRAY_TASK_ID" = "$SLURM_ARRAY_TASK_MIN" ]; then set_aside; submit_merge "$SLURM_ARRAY_JOB_ID"; fi
            solve_shard "$SLURM_ARRAY_TASK_ID" ;;
          *)
            set_aside
            array=$(sbatch --parsable "$script" shard)
            submit_merge "${array%%;*}" ;;
        esac

        """;

    private static string Words(IEnumerable<string> words) => string.Join(' ', words.Select(Quoted));

    private static string Quoted(string word) => $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
