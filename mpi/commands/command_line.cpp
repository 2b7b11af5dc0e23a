#include <filesystem>

#include <CLI/CLI.hpp>

#include "io/output/hourly_tables.hpp"
#include "io/store/files.hpp"
#include "io/text/strings.hpp"
#include "mpi/commands/commands.hpp"
#include "mpi/commands/inputs.hpp"

// The analyzer loses track of the copies of std::function that CLI11 makes.
// NOLINTBEGIN(clang-analyzer-cplusplus.NewDeleteLeaks)
namespace nasp {
namespace {

/// Adds an option that takes one of `names`, and sets `value` to its position.
template <class Enum, class Names>
CLI::Option* add_choice(CLI::App& app, const std::string& flag, Enum& value, const Names& names,
                        const std::string& help) {
  const std::vector<std::string> choices(names.begin(), names.end());
  const auto set = [&value, choices](const std::string& word) {
    value = static_cast<Enum>(std::find(choices.begin(), choices.end(), word) - choices.begin());
  };
  return app.add_option_function<std::string>(flag, set, help)
      ->check(CLI::IsMember(choices))
      ->type_name("")
      ->default_str(choices[static_cast<std::size_t>(value)]);
}

/// Adds an option that takes a whole decimal number in a range.
template <class Target>
CLI::Option* add_count(CLI::App& app, const std::string& flag, Target& value, std::int64_t least,
                       std::int64_t most, const std::string& help) {
  const auto set = [&value, flag, least, most](const std::string& text) {
    const double number = parse_number(text).value_or(NAN);
    if (!(number >= static_cast<double>(least) && number <= static_cast<double>(most) &&
          number == std::floor(number))) {
      throw InputError(flag + ": expected a whole number from " + std::to_string(least) + " to " +
                       std::to_string(most) + ", but found " + in_quotes(text));
    }
    value = static_cast<std::int64_t>(number);
  };
  return app.add_option_function<std::string>(flag, set, help)->type_name("N");
}

/// Adds an option that takes seconds, or hours:minutes:seconds.
CLI::Option* add_seconds(CLI::App& app, const std::string& flag, double& value, const std::string& help) {
  const auto set = [&value, flag](const std::string& text) {
    const std::vector<std::string> parts = split(text, ':');
    value = 0;
    for (const std::string& part : parts) value = 60 * value + parse_number(part).value_or(NAN);
    if (!(value > 0) || parts.size() > 3 || text.starts_with('-')) {
      throw InputError(flag + ": expected a positive number of seconds, or H:MM:SS, but found " +
                       in_quotes(text));
    }
  };
  return app.add_option_function<std::string>(flag, set, help)
      ->type_name("SECONDS")
      ->default_str(std::isinf(value) ? "" : readable(value));
}

CLI::Option* add_seed(CLI::App& app, std::uint64_t& seed, const std::string& help) {
  return add_count(app, "--seed", seed, 0, std::int64_t{1} << 53U, help)->default_str("0");
}

void add_solver_options(CLI::App& app, RunOptions& options) {
  SolveOptions& solver = options.solver;
  app.option_defaults()->group("Solver options");
  add_choice(
      app, "--algorithm", solver.algorithm, names_of(solver.algorithm),
      "auto is the fastest exact route; inner and full are the paper's algorithms; sgm is its baseline");
  add_choice(app, "--restricted", solver.restricted, names_of(solver.restricted),
             "How a convexified game is solved");
  add_choice(app, "--extend", solver.extend, names_of(solver.extend),
             "Which polyhedra are added when a restricted game has no equilibrium");
  add_count(app, "--extend-count", solver.extend_count, 1, 1'000'000'000,
            "How many of them inner adds for each player")
      ->default_str("1");
  app.add_flag("--pure", solver.pure, "Find a pure equilibrium, or prove that there is none");
  const auto select = [&options](Selection selection) {
    return [&options, selection](const std::string& criterion) {
      options.solver.selection = selection;
      options.criterion = as_utf8(criterion);
    };
  };
  auto* welfare = app.add_flag_callback(
      "--select-welfare", [&solver] { solver.selection = Selection::welfare; },
      "The equilibrium with the least total cost");
  auto* least =
      app.add_option_function<std::string>("--select-min", select(Selection::minimum),
                                           "The equilibrium with the least value of a linear expression in "
                                           "player.variable, follower.variable and market.name");
  auto* most = app.add_option_function<std::string>("--select-max", select(Selection::maximum),
                                                    "Likewise, the greatest");
  least->type_name("EXPR")->excludes(welfare)->excludes(most->type_name("EXPR")->excludes(welfare));
  add_seconds(app, "--time-limit", solver.time_limit, "Wall time for one instance");
  app.add_flag("--ranges", options.ranges,
               "Add the least and greatest value of each tax and price over all equilibria");
  app.add_option_function<double>(
         "--tolerance", [&solver](double given) { solver.tolerance = solver.turnover_tolerance = given; },
         "Largest regret accepted, relative to what a deviation changes; in a policy game relative to "
         "turnover, and by default 1e-05")
      ->default_str("1e-06");
  app.add_option("--memory-limit", solver.memory_limit, "Memory for the solve of one instance")
      ->type_name("MB")
      ->capture_default_str();
  add_seed(app, solver.seed, "For every random choice");
}

void add_read_options(CLI::App& app, ReadOptions& options) {
  app.add_flag("--relax-integers", options.relax_integers, "Treat all integer variables as continuous");
}

void add_run_settings(CLI::App& app, RunSettings& settings) {
  auto* output =
      app.add_option("-o,--output", settings.output, "Store the run in this HDF5 file")->type_name("RUN.h5");
  auto* resume = app.add_flag("--resume", settings.resume, "Continue the run in the output, if there is one")
                     ->needs(output);
  app.add_flag("--overwrite", settings.overwrite, "Replace the output if it exists")
      ->needs(output)
      ->excludes(resume);
  app.add_flag("--json", settings.json, "Print each result as one line of JSON");
  add_seconds(app, "--checkpoint-interval", settings.checkpoint_interval, "Time between checkpoints")
      ->needs(output);
  add_seconds(app, "--wall-time", settings.wall_time,
              "Stop cleanly this long after the start, with exit code 3");
  add_choice(app, "--progress", settings.progress, words("auto", "bar", "lines", "none"),
             "Progress on standard error");
  add_seconds(app, "--progress-interval", settings.progress_interval, "Time between lines of progress");
  app.add_flag("--timings", settings.timings, "At the end, show how busy the master and the workers were");
  add_read_options(app, settings.reading);
  add_solver_options(app, settings.options);
}

void add_destination(CLI::App& app, Destination& destination, const std::string& help) {
  auto* output = app.add_option("-o,--output", destination.path, help)->type_name("PATH");
  app.add_flag("--overwrite", destination.overwrite, "Replace files that exist")->needs(output);
}

/// Throws InputError for a long option that the command lacks, if it has one that is spelt nearly so.
void require_known_options(const CLI::App& command, const std::vector<std::string>& arguments) {
  const auto families = command.get_subcommands();
  std::vector<std::string> options;
  for (const CLI::Option* option : (families.empty() ? command : *families[0]).get_options()) {
    for (const std::string& name : option->get_lnames()) options.push_back("--" + name);
  }
  const std::vector<std::string_view> known(options.begin(), options.end());
  for (const std::string& argument : arguments) {
    const std::string name = argument.substr(0, argument.find('='));
    if (!name.starts_with("--") || std::find(known.begin(), known.end(), name) != known.end()) continue;
    if (const std::string advice = suggestion(name, known); !advice.empty())
      throw InputError("unknown option " + in_quotes(name) + advice);
  }
}

/// Declares the commands, each with a place for its arguments.
class CommandLine {
 public:
  CommandLine() {
    app_.require_subcommand(1);
    app_.set_version_flag("--version", version_text, "Print the versions of the program and its libraries");
    app_.footer(
        "nasp-mpi FILE is short for solve, and nasp-mpi FOLDER for sweep. Each command has its own --help.\n"
        "Exit codes: 0 decided, 1 failure, 2 bad input or options, 3 stopped by a limit or signal.");
    add_solving();
    add_reading();
    add_generate();
  }

  Command parse(std::vector<std::string> arguments) {
    if (arguments.empty()) throw InputError("expected a command or a file; see nasp-mpi --help");
    const std::string first = arguments.front();
    std::vector<std::string_view> names;
    for (const CLI::App* command : app_.get_subcommands({})) names.emplace_back(command->get_name());
    if (!first.starts_with('-') && std::find(names.begin(), names.end(), first) == names.end()) {
      std::error_code ignored;
      if (!std::filesystem::exists(first, ignored) && first.find_first_of("./") == std::string::npos) {
        throw InputError(in_quotes(first) + " is neither a command nor a file" + suggestion(first, names));
      }
      arguments.insert(arguments.begin(), std::filesystem::is_directory(first, ignored) ? "sweep" : "solve");
    }
    const std::vector<std::string> given = arguments;
    std::reverse(arguments.begin(), arguments.end());
    try {
      app_.parse(arguments);
    } catch (const CLI::CallForHelp&) {
      return PrintCommand{app_.help()};
    } catch (const CLI::CallForVersion& version) {
      return PrintCommand{version.what()};
    } catch (const CLI::ParseError& error) {
      const auto chosen = app_.get_subcommands();
      const std::string_view message = error.what();
      if (app_.got_subcommand("solve") && (message.find("--vary") != std::string_view::npos ||
                                           message.find("--scenarios") != std::string_view::npos))
        throw InputError("--vary and --scenarios belong to the command sweep; see nasp-mpi sweep --help");
      if (!chosen.empty()) require_known_options(*chosen[0], given);
      throw InputError(std::string(error.what()) + "; see nasp-mpi " +
                       (chosen.empty() ? "" : chosen[0]->get_name() + " ") + "--help");
    }
    for (const RunSettings* settings : {&solve_.settings, &sweep_.settings}) {
      validate(settings->options.solver);
      for (const char* extension : {".csv", ".json", ".jsonl", ".html", ".txt", ".xlsx"}) {
        if (!has_extension(settings->output, extension)) continue;
        throw InputError(settings->output +
                         ": --output writes an HDF5 file, such as run.h5, which export and report turn into "
                         "other formats");
      }
    }
    return chosen_;
  }

 private:
  template <class Arguments>
  CLI::App& add(const std::string& name, const Arguments& arguments, const std::string& purpose,
                const std::string& example) {
    return *app_.add_subcommand(name, purpose)->footer("Example: " + example)->callback([this, &arguments] {
      chosen_ = arguments;
    });
  }

  void add_solving() {
    CLI::App& solve = add("solve", solve_, "Find a certified equilibrium, or prove that there is none",
                          "mpirun -np 4 nasp-mpi solve market.json --output run.h5");
    solve
        .add_option("FILE", solve_.file,
                    "An energy market, a game, or an MPS file with its AUX file beside it")
        ->required()
        ->type_name("");
    add_run_settings(solve, solve_.settings);

    CLI::App& sweep =
        add("sweep", sweep_, "Solve many files and scenarios",
            "mpirun -np 64 nasp-mpi sweep markets/ --vary TradeAllowed=false,true --output run.h5 --resume");
    sweep.add_option("INPUT", sweep_.inputs, "Files, and folders of .json, .mps and .mps.gz files")
        ->required()
        ->type_name("");
    sweep
        .add_option("--vary", sweep_.vary,
                    "Solve for each value of a key; a value may be a range FROM:TO:STEP")
        ->type_name("KEY=V1,V2")
        ->allow_extra_args(false);
    sweep.add_option("--scenarios", sweep_.scenarios, "Solve for each row of a table whose columns are keys")
        ->type_name("TABLE.csv");
    sweep_.settings.options.hulls = false;
    sweep.add_flag("--hulls", sweep_.settings.options.hulls, "Store each player's KKT system and hull too");
    add_run_settings(sweep, sweep_.settings);
  }

  void add_reading() {
    const auto add_run = [](CLI::App& app, std::string& run) {
      app.add_option("RUN.h5", run, "A stored run, which may be unfinished or still going")
          ->required()
          ->type_name("");
    };
    CLI::App& exporter = add("export", export_, "Print a run's results as JSON Lines or CSV",
                             "nasp-mpi export run.h5 --format csv --output tables/");
    add_run(exporter, export_.run);
    exporter
        .add_option("--format", export_.format,
                    "By default jsonl, or csv for a --table or an output named .csv")
        ->check(CLI::IsMember({"jsonl", "csv"}))
        ->type_name("");
    const auto tables = table_names();
    exporter
        .add_option("--table", export_.table,
                    "One CSV table; by default instances, or all but the hourly ones in an output folder")
        ->check(CLI::IsMember(std::vector<std::string>(tables.begin(), tables.end())))
        ->type_name("");
    add_destination(exporter, export_.output, "A file, or a folder for all CSV tables");

    add_run(add("status", status_, "Tell how far a run is; exit code 0 if complete, 3 if not",
                "nasp-mpi status run.h5"),
            status_.run);

    CLI::App& verifier = add("verify", verify_, "Check answers against their games again",
                             "nasp-mpi verify market.json result.json");
    verifier.add_option("FILE", verify_.file, "A stored run, or an instance")->required()->type_name("");
    verifier.add_option("RESULT.json", verify_.result, "For an instance: the output of solve --json")
        ->type_name("");
    verifier.add_option("--tolerance", verify_.tolerance,
                        "Largest relative regret accepted; by default the run's, or 1e-6");
    verifier.add_flag("--pure", verify_.pure, "Take the result as a claim about pure equilibria");
    add_read_options(verifier, verify_.reading);

    CLI::App& reporter = add("report", report_, "Write a run as one self-contained HTML page",
                             "nasp-mpi report run.h5 --output report.html");
    add_run(reporter, report_.run);
    add_count(reporter, "--index", report_.options.index, 0, std::int64_t{1} << 53U,
              "Report on this one scenario of a sweep, counted from 0");
    reporter
        .add_option("--plot", report_.options.plots,
                    "Draw this outcome in place of the usual ones, as in emissions, '*/tax' or firm/bid; may "
                    "be repeated")
        ->type_name("OUTCOME")
        ->allow_extra_args(false);
    add_choice(reporter, "--treat-as", report_.options.treatment, names_of(Treatment{}),
               "Whether a sweep's table, or else its files, are a random sample or were chosen");
    reporter.add_option("--charts", report_.charts, "Also save each chart as an SVG file in this folder")
        ->type_name("FOLDER");
    add_destination(reporter, report_.output, "The HTML file");

    CLI::App& converter = add("convert", convert_, "Print an energy market or an MPS file as a general game",
                              "nasp-mpi convert market.json --output game.json");
    converter
        .add_option("FILE", convert_.file,
                    "An energy market, a game, or an MPS file with its AUX file beside it")
        ->required()
        ->type_name("");
    add_read_options(converter, convert_.reading);
    add_destination(converter, convert_.output, "The game file");
  }

  void add_generate() {
    CLI::App& generate = add("generate", generate_, "Make instances",
                             "nasp-mpi generate energy --preset b --count 50 --output markets/");
    generate.require_subcommand(1);
    const auto family = [&](const std::string& name, const auto& shape, const std::string& purpose,
                            const std::string& example) -> CLI::App& {
      CLI::App& app = *generate.add_subcommand(name, purpose)
                           ->footer("Example: nasp-mpi generate " + name + " " + example);
      app.callback([this, &shape] { generate_.family = shape; });
      add_destination(app, generate_.output, "The file or, with --count, the folder");
      return app;
    };
    CLI::App& energy =
        family("energy", market_, "An energy market from the paper's parameter table, or of single plants",
               "--countries 100 --producers 10 --links 8");
    add_choice(energy, "--preset", market_.preset, words("paper", "a", "b", "insights", "fleet"),
               "The paper's table as it is, like one of its sets, or single plants in MW and euros a MWh");
    add_count(energy, "--countries", market_.countries, 1, 2000, "Countries");
    add_count(energy, "--producers", market_.producers, 1, 1000, "Producers in each country");
    add_count(energy, "--links", market_.links, 0, 2000,
              "Two-way links a country, on average; by default to all");
    CLI::App& game = family("game", game_, "A random general-sum game with bounded variables",
                            "--players 4 --followers 3 --seed 7");
    add_count(game, "--players", game_.players, 1, 1000, "Players")
        ->default_str(std::to_string(game_.players));
    add_count(game, "--followers", game_.followers, 0, 1000, "Followers of each")
        ->default_str(std::to_string(game_.followers));
    add_count(game, "--variables", game_.variables, 1, 1000, "Variables of each leader")
        ->default_str(std::to_string(game_.variables));
    CLI::App& packing = family("knapsack", knapsack_, "A knapsack game with binary variables",
                               "--players 3 --items 20 --seed 7");
    add_count(packing, "--players", knapsack_.players, 1, 1000, "Players")
        ->default_str(std::to_string(knapsack_.players));
    add_count(packing, "--items", knapsack_.items, 1, 1000, "Items of each")
        ->default_str(std::to_string(knapsack_.items));
    CLI::App& pool = family("pool", pool_, "Firms that bid into one operator's market on a DC network",
                            "--firms 4 --buses 14 --bids quantity --seed 7");
    add_count(pool, "--firms", pool_.firms, 1, 1000, "Firms")->default_str(std::to_string(pool_.firms));
    add_count(pool, "--buses", pool_.buses, 1, 10'000, "Buses")->default_str(std::to_string(pool_.buses));
    add_count(pool, "--plants", pool_.plants, 1, 100, "Plants of each firm")
        ->default_str(std::to_string(pool_.plants));
    add_choice(pool, "--bids", pool_.bids, words("intercept", "grid", "quantity", "flat"),
               "Where a plant's rising offer starts, the same in whole steps, its output, or one price for "
               "all of it");
    CLI::App& network = family("network", network_, "A policy game on an invented PyPSA network",
                               "--countries 6 --hours 168 --lines --output week");
    network.get_option("--output")
        ->description("A folder for the CSV files and policy.json, or one .json file");
    add_count(network, "--countries", network_.countries, 1, 1000, "Countries")
        ->default_str(std::to_string(network_.countries));
    add_count(network, "--plants", network_.plants, 1, 10'000, "Thermal plants in each")
        ->default_str(std::to_string(network_.plants));
    add_count(network, "--hours", network_.hours, 1, 100'000, "Consecutive hours, weighted to a year")
        ->default_str(std::to_string(network_.hours));
    add_count(network, "--firms", network_.firms, 0, 1000,
              "Firms that set markups, in place of the governments");
    network.add_flag("--lines", network_.lines, "Two buses a country and a load flow, in place of links");
    network.add_flag("--storage", network_.storage, "A battery in each country");
    network.add_flag("--fixed-demand", network_.fixed_demand, "Demand does not respond to prices");
    for (CLI::App* app : {&energy, &game, &packing, &pool, &network}) {
      add_seed(*app, generate_.seed, "The same seed gives the same instance");
      add_count(*app, "--count", generate_.count, 1, 1'000'000, "Write this many, with consecutive seeds");
    }
    CLI::App& hard =
        family("subset-sum", subset_sum_,
               "A game with an equilibrium exactly when a number of the interval is no subset sum",
               "--items 2,3,7 --from 2 --bits 2");
    hard.add_option("--items", subset_sum_.items, "Positive whole numbers")
        ->required()
        ->delimiter(',')
        ->check(CLI::Range(1, 1000));
    add_count(hard, "--from", subset_sum_.from, 0, 1000, "The first number of the interval")
        ->default_str(std::to_string(subset_sum_.from));
    add_count(hard, "--bits", subset_sum_.bits, 0, 8, "The interval has 2^bits numbers")
        ->default_str(std::to_string(subset_sum_.bits));
  }

  CLI::App app_{"Exact solver for Nash games among Stackelberg players", "nasp-mpi"};
  Command chosen_;
  SolveCommand solve_;
  SweepCommand sweep_;
  ExportCommand export_;
  StatusCommand status_;
  VerifyCommand verify_;
  ReportCommand report_;
  ConvertCommand convert_;
  GenerateCommand generate_;
  MarketShape market_;
  GameShape game_;
  KnapsackShape knapsack_;
  PoolShape pool_;
  NetworkShape network_;
  SubsetSum subset_sum_;
};

}  // namespace

Command parse_command_line(std::vector<std::string> arguments) {
  return CommandLine().parse(std::move(arguments));
}

}  // namespace nasp
// NOLINTEND(clang-analyzer-cplusplus.NewDeleteLeaks)
