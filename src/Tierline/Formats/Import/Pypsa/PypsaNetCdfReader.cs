using Tierline.Studies;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>
/// Reads PyPSA's netCDF layout: <c>lines_i</c> names the lines, <c>lines_x</c> is a column, <c>lines_t_s_max_pu</c> a
/// series and <c>generators_pw_marginal_cost</c> a piecewise attribute. A stochastic network has a further axis.
/// </summary>
internal sealed class PypsaNetCdfReader
{
    private readonly string path;
    private readonly NetCdfFile file;
    private readonly HashSet<string> claimed = [];
    private readonly PypsaScenario[] scenarios;

    /// <summary>The file must stay open for as long as the network's series are read.</summary>
    public PypsaNetCdfReader(string path, NetCdfFile file)
    {
        this.path = path;
        this.file = file;
        scenarios = file.Has("scenario_weight") ? ReadScenarios() : [new PypsaScenario("", 1)];
    }

    /// <exception cref="InvalidInputException">It holds no network, or its variables do not fit together.</exception>
    public PypsaNetwork Read()
    {
        if (!file.Has("buses_i"))
            throw new InvalidInputException(path, "expected a PyPSA network, which has the variable buses_i.");
        foreach (string component in AttributeCatalogue.Tables)
            ReadComponent(component);
        return new PypsaNetwork(path, scenarios)
        {
            Extras = [.. file.Variables.Where(variable => !claimed.Contains(variable)), .. file.OtherObjects],
            IsGeographic = file.GlobalNumber("network_srid") is null or PypsaNetwork.GeographicSrid,
            ValueOfLostLoad = file.GlobalNumber("network_value_of_lost_load"),
        };
    }

    private PypsaScenario[] ReadScenarios()
    {
        string[] names = Index("scenario");
        Require("scenario_weight", names.Length);
        if (names.Length == 0)
            throw file.Refusal("scenario", "expected at least one scenario.");
        return [.. names.Zip(file.Numbers("scenario_weight"), (name, weight) => new PypsaScenario(name, weight))];
    }

    private void ReadComponent(string component)
    {
        string index = component is "snapshots" or "investment_periods" ? component : $"{component}_i";
        if (!file.Has(index))
            return;
        string[] names = Index(index);
        foreach (PypsaScenario scenario in scenarios)
            scenario.Tables[component] = new StaticTable($"{path}, {component}", names);

        // In order of name, a series comes before its own index, which it then claims.
        foreach (string variable in file.Variables.Where(v => v.StartsWith($"{component}_", StringComparison.Ordinal)))
        {
            if (claimed.Contains(variable))
                continue;
            string attribute = variable[(component.Length + 1)..];
            if (attribute is ['t', '_', .. string series])
                AddSeries(variable, new AttributeKey(component, series));
            else if (attribute is ['p', 'w', '_', .. string curve])
                AddCurves(variable, new AttributeKey(component, curve));
            else
                AddColumn(variable, new AttributeKey(component, attribute), names.Length);
        }
    }

    private void AddColumn(string variable, AttributeKey key, int assets)
    {
        bool isByScenario = file.Shape(variable).Length == 2;
        Require(variable, isByScenario ? [scenarios.Length, assets] : [assets]);
        string[] cells = file.Texts(variable);
        foreach ((int s, PypsaScenario scenario) in scenarios.Index())
        {
            string[] own = isByScenario ? cells[(s * assets)..((s + 1) * assets)] : cells;
            scenario.Tables[key.Component].Columns[key.Attribute] = own;
        }
    }

    private void AddSeries(string variable, AttributeKey key)
    {
        string[] assets = Index($"{variable}_i");
        int[] shape = file.Shape(variable);
        int snapshots = shape.FirstOrDefault();
        bool isByScenario = shape.Length == 3;
        Require(variable, isByScenario ? [snapshots, scenarios.Length, assets.Length] : [snapshots, assets.Length]);
        var values = new Lazy<double[]>(() => file.Numbers(variable));
        int stride = isByScenario ? scenarios.Length * assets.Length : assets.Length;
        foreach ((int s, PypsaScenario scenario) in scenarios.Index())
        {
            var table = new SeriesTable($"{path}, {Wording.Printable(variable)}", snapshots);
            foreach ((int column, string asset) in assets.Index())
            {
                int first = column + (isByScenario ? s * assets.Length : 0);
                table.ByAsset[asset] = new(() => Strided(values.Value, first, stride));
            }
            scenario.Series[key] = new(table);
        }
    }

    private void AddCurves(string variable, AttributeKey key)
    {
        string[] assets = Index($"{variable}_i");
        string[] axes = Index($"{variable}_attr_i");
        if (axes.Length != 2 || !axes.Contains(key.Attribute))
            throw file.Refusal(variable, $"expected two axes, one of them {Wording.Quote(key.Attribute)}.");
        Require(variable, file.Shape(variable).FirstOrDefault(), assets.Length, axes.Length);
        claimed.Add("breakpoint");

        double[] values = file.Numbers(variable);
        int y = Array.IndexOf(axes, key.Attribute);
        int stride = assets.Length * axes.Length;
        Dictionary<string, PiecewiseCurve> curves = [];
        foreach ((int column, string asset) in assets.Index())
        {
            curves[asset] = new PiecewiseCurve(
                $"{path}, {Wording.Printable(variable)}",
                Strided(values, (column * axes.Length) + 1 - y, stride),
                Strided(values, (column * axes.Length) + y, stride)
            );
        }
        foreach (PypsaScenario scenario in scenarios)
            scenario.Curves[key] = curves;
    }

    private static double[] Strided(double[] values, int first, int stride) =>
        [.. Enumerable.Range(0, values.Length / stride).Select(row => values[(row * stride) + first])];

    private string[] Index(string variable)
    {
        if (!file.Has(variable) || file.Shape(variable).Length != 1)
            throw file.Refusal(variable, "expected this variable, as a list of names.");
        claimed.Add(variable);
        return file.Texts(variable);
    }

    private void Require(string variable, params int[] shape)
    {
        claimed.Add(variable);
        int[] found = file.Shape(variable);
        if (!found.SequenceEqual(shape))
            throw file.Refusal(
                variable,
                $"expected {string.Join(" x ", shape)} values, found {string.Join(" x ", found)}."
            );
    }
}
