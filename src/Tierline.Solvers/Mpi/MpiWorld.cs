using System.Runtime.InteropServices;

namespace Tierline.Solvers.Mpi;

/// <summary>The processes of an MPI job, through the C API. A process may join only once.</summary>
internal sealed unsafe class MpiWorld : IMessagePort
{
    private const int Tag = 1;

    /// <summary>MPI_THREAD_SERIALIZED: any thread may call, one at a time.</summary>
    private const int OneThreadAtATime = 2;

    /// <summary>More than the MPI_Status of either family needs.</summary>
    private const int StatusIntegers = 16;

    private static bool hasJoined;

    private readonly Lock gate = new();
    private readonly MpiLibrary library;
    private readonly delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int> startSending;
    private readonly delegate* unmanaged<nint*, int*, int*, int> test;
    private readonly delegate* unmanaged<int, int, nint, int*, int*, int> probe;
    private readonly delegate* unmanaged<int*, nint, int*, int> getCount;
    private readonly delegate* unmanaged<void*, int, nint, int, int, nint, int*, int> receive;
    private readonly List<Outgoing> outgoing = [];

    private MpiWorld(MpiLibrary library)
    {
        this.library = library;
        startSending = (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)library.Export("MPI_Isend");
        test = (delegate* unmanaged<nint*, int*, int*, int>)library.Export("MPI_Test");
        probe = (delegate* unmanaged<int, int, nint, int*, int*, int>)library.Export("MPI_Iprobe");
        getCount = (delegate* unmanaged<int*, nint, int*, int>)library.Export("MPI_Get_count");
        receive = (delegate* unmanaged<void*, int, nint, int, int, nint, int*, int>)library.Export("MPI_Recv");
        Initialise();
        Rank = AskWorld("MPI_Comm_rank");
        Size = AskWorld("MPI_Comm_size");
    }

    public int Rank { get; }

    public int Size { get; }

    public bool IsSending
    {
        get
        {
            lock (gate)
                return outgoing.Count > 0;
        }
    }

    /// <exception cref="MpiException">There is no MPI, or it is not that of the launcher.</exception>
    public static MpiWorld Join()
    {
        if (Interlocked.Exchange(ref hasJoined, true))
            throw new MpiException("MPI starts only once in a process, so each job can spread only one plan.");
        int? launched = MpiLibrary.LaunchedCount;
        var world = new MpiWorld(MpiLibrary.Load());
        if (world.Size > 1 || launched is not > 1)
            return world;
        world.Leave();
        throw new MpiException(
            $"{launched} processes were started, but {world.library.File} sees each of them alone, so it is not the "
                + $"launcher's MPI. Name the right library in {MpiLibrary.Variable}, or give srun its --mpi option."
        );
    }

    public void Send(int to, byte[] bytes)
    {
        lock (gate)
        {
            var pinned = GCHandle.Alloc(bytes, GCHandleType.Pinned);
            void* start = (void*)pinned.AddrOfPinnedObject();
            nint request = 0;
            Check(
                startSending(start, bytes.Length, library.Byte, to, Tag, library.World, &request),
                $"reach rank {to}"
            );
            outgoing.Add(new Outgoing(to, request, pinned));
        }
    }

    public Message? Receive()
    {
        lock (gate)
        {
            outgoing.RemoveAll(TryFinish);
            int* status = stackalloc int[StatusIntegers];
            int hasArrived;
            Check(probe(library.AnySource, Tag, library.World, &hasArrived, status), "listen");
            if (hasArrived == 0)
                return null;

            int from = status[library.SourceInStatus];
            int length;
            Check(getCount(status, library.Byte, &length), $"hear rank {from}");
            byte[] bytes = new byte[length];
            fixed (byte* start = bytes)
                Check(receive(start, length, library.Byte, from, Tag, library.World, status), $"hear rank {from}");
            return new Message(from, bytes);
        }
    }

    public void Leave()
    {
        lock (gate)
            Check(((delegate* unmanaged<int>)library.Export("MPI_Finalize"))(), "end");
    }

    private static void Check(int code, string task)
    {
        if (code != 0)
            throw new MpiException($"MPI failed to {task} (error {code}), probably because a rank was lost.");
    }

    private void Initialise()
    {
        var initialise = (delegate* unmanaged<void*, void*, int, int*, int>)library.Export("MPI_Init_thread");
        int provided;
        Check(initialise(null, null, OneThreadAtATime, &provided), "start");
        if (provided < OneThreadAtATime)
            throw new MpiException($"{library.File} was built without support for threads.");
        var onError = (delegate* unmanaged<nint, nint, int>)library.Export("MPI_Comm_set_errhandler");
        Check(onError(library.World, library.ErrorsReturn), "start");
    }

    private int AskWorld(string function)
    {
        int answer;
        Check(((delegate* unmanaged<nint, int*, int>)library.Export(function))(library.World, &answer), "start");
        return answer;
    }

    private bool TryFinish(Outgoing message)
    {
        int* status = stackalloc int[StatusIntegers];
        nint request = message.Request;
        int isDone;
        Check(test(&request, &isDone, status), $"reach rank {message.To}");
        if (isDone != 0)
            message.Bytes.Free();
        return isDone != 0;
    }

    private sealed record Outgoing(int To, nint Request, GCHandle Bytes);
}
