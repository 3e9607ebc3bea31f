using System.Globalization;
using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.VOL.Native;
using Tierline.Formats.Tables;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>
/// The variables of a netCDF-4 file, which is HDF5 inside. Whatever goes wrong in reading one is bad input. PureHDF
/// finds its readers by reflection, so each element type read here is also listed in the command's <c>rd.xml</c>.
/// </summary>
internal sealed class NetCdfFile : IDisposable
{
    private readonly string path;
    private readonly NativeFile file;
    private readonly OrderedDictionary<string, IH5Dataset> variables = [];
    private long cellsRead;

    /// <exception cref="InvalidInputException">It is not netCDF-4, or is damaged or too large.</exception>
    public NetCdfFile(string path)
    {
        this.path = path;
        byte[] bytes = InputFile.Read(path).Bytes;
        if (bytes.AsSpan().StartsWith("CDF"u8))
        {
            const string fault =
                "this is netCDF-3, and only netCDF-4 is read. Install netCDF4 beside PyPSA and export it again.";
            throw new InvalidInputException(path, fault);
        }
        file = Guarded(() => H5File.Open(new BoundedStream(bytes)));
        foreach (
            IH5Object child in Guarded(() => file.Children().OrderBy(c => c.Name, StringComparer.Ordinal).ToList())
        )
        {
            if (child is IH5Dataset variable)
                variables[child.Name] = variable;
            else
                OtherObjects.Add(child.Name);
        }
    }

    public IEnumerable<string> Variables => variables.Keys;

    /// <summary>The names of groups and links, which are not read.</summary>
    public List<string> OtherObjects { get; } = [];

    public bool Has(string variable) => variables.ContainsKey(variable);

    public int[] Shape(string variable) =>
        Guarded(() => Array.ConvertAll(variables[variable].Space.Dimensions, size => checked((int)size)));

    /// <summary>A variable's values in row-major order, with NaN for missing ones.</summary>
    public double[] Numbers(string variable) =>
        Guarded(() =>
        {
            IH5Dataset dataset = variables[variable];
            if (dataset.AttributeExists("scale_factor") || dataset.AttributeExists("add_offset"))
                throw Refusal(variable, "its values are packed with a scale factor. Export it without an encoding.");
            double[] values = Unpack(variable, () => Decode(new Stored(dataset, null), variable));
            if (NumberAttribute(dataset, "_FillValue") is { } missing)
                values.AsSpan().Replace(missing, double.NaN);
            return values;
        });

    /// <summary>A variable's values as a CSV file would have them, be they text, numbers or times.</summary>
    public string[] Texts(string variable) =>
        Guarded(() =>
        {
            IH5Dataset dataset = variables[variable];
            if (IsText(dataset.Type))
                return Array.ConvertAll(Unpack(variable, () => dataset.Read<string?[]>()), text => text?.Trim() ?? "");
            string units = dataset.AttributeExists("units") ? dataset.Attribute("units").Read<string[]>()[0] : "";
            Func<double, string> asText = TimeWriter(units) ?? PandasText.Of;
            return Array.ConvertAll(Numbers(variable), value => asText(value));
        });

    /// <summary>A number among the file's own attributes.</summary>
    public double? GlobalNumber(string name) => Guarded(() => NumberAttribute(file, name));

    public InvalidInputException Refusal(string variable, string message) =>
        new(path, message, column: Printable(variable));

    public void Dispose() => file.Dispose();

    private static bool IsText(IH5DataType type) =>
        type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength;

    /// <summary>For units such as "hours since 2015-01-01 00:00:00", and otherwise null.</summary>
    private static Func<double, string>? TimeWriter(string units)
    {
        if (units.Split(" since ") is not [string unit, string origin])
            return null;
        double? ticks = unit switch
        {
            "days" => TimeSpan.TicksPerDay,
            "hours" => TimeSpan.TicksPerHour,
            "minutes" => TimeSpan.TicksPerMinute,
            "seconds" => TimeSpan.TicksPerSecond,
            _ => null,
        };
        if (ticks is not { } step || !DateTimeOffset.TryParse(origin, CultureInfo.InvariantCulture, out var start))
            return null;
        return count =>
            start.DateTime.AddTicks((long)(count * step)).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);
    }

    private double? NumberAttribute(IH5Object owner, string name)
    {
        if (!owner.AttributeExists(name))
            return null;
        IH5Attribute attribute = owner.Attribute(name);
        bool isOneNumber = !IsText(attribute.Type) && attribute.Space.Dimensions is [] or [1];
        return isOneNumber ? Decode(new Stored(null, attribute), name)[0] : null;
    }

    private double[] Decode(Stored stored, string variable)
    {
        IH5DataType type =
            stored.Type.Class == H5DataTypeClass.Enumerated ? stored.Type.Enumeration.BaseType : stored.Type;
        double[] values = (type.Class, type.Size) switch
        {
            (H5DataTypeClass.FloatingPoint, 8) => stored.Read<double>(),
            (H5DataTypeClass.FloatingPoint, 4) => Array.ConvertAll(stored.Read<float>(), value => (double)value),
            (H5DataTypeClass.FixedPoint, 8) => Array.ConvertAll(stored.Read<long>(), value => (double)value),
            (H5DataTypeClass.FixedPoint, 4) => Array.ConvertAll(stored.Read<int>(), value => (double)value),
            (H5DataTypeClass.FixedPoint, 2) => Array.ConvertAll(stored.Read<short>(), value => (double)value),
            (H5DataTypeClass.FixedPoint, 1) => Array.ConvertAll(stored.Read<sbyte>(), value => (double)value),
            _ => throw Refusal(variable, "expected numbers, found another type."),
        };
        if (type.Class == H5DataTypeClass.FloatingPoint || type.FixedPoint.IsSigned)
            return values;
        double range = Math.Pow(256, type.Size);
        return Array.ConvertAll(values, value => value < 0 ? value + range : value);
    }

    /// <summary>Counts a variable against the size limit, and only then unpacks it.</summary>
    private T[] Unpack<T>(string variable, Func<T[]> read)
    {
        if (variables[variable].Layout.Class == H5DataLayoutClass.VirtualStorage)
            throw Refusal(variable, "its values are in other files, which are not read.");
        double cells = Shape(variable).Aggregate(1.0, (product, size) => product * size);
        if (cellsRead + cells > Limits.Cells)
            throw Refusal(variable, $"the file's inputs are past the limit of {Number(Limits.Cells)} cells.");
        cellsRead += (long)cells;
        T[] values = cells > 0 ? read() : [];
        return values.Length == cells ? values : throw Refusal(variable, "it holds fewer values than its shape says.");
    }

    /// <summary>PureHDF reports a damaged file by exceptions of any type, the base one included.</summary>
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not InvalidInputException)
        {
            throw new InvalidInputException(
                path,
                $"expected a netCDF-4 file as PyPSA writes it, but it cannot be read: {Printable(fault.Message)}"
            );
        }
    }

    /// <summary>A variable or an attribute, which PureHDF reads alike but gives no common type.</summary>
    private sealed record Stored(IH5Dataset? Dataset, IH5Attribute? Attribute)
    {
        public IH5DataType Type => Dataset?.Type ?? Attribute!.Type;

        public T[] Read<T>() => Dataset is null ? Attribute!.Read<T[]>() : Dataset.Read<T[]>();
    }

    /// <summary>Ends the reading of a damaged file whose addresses lead round in a circle.</summary>
    private sealed class BoundedStream(byte[] bytes) : MemoryStream(bytes, writable: false)
    {
        private const int MostPasses = 100;

        private long allowance = (long)MostPasses * bytes.Length;

        public override int Read(Span<byte> buffer)
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            allowance -= buffer.Length;
            return allowance >= 0
                ? base.Read(buffer)
                : throw new InvalidDataException("Its parts refer to themselves.");
        }
    }
}
