using System.Collections;

namespace FastSampling.Models;

/// <summary>Values of any type, numbered from 1. Each type of struct has a list of its own, so that none is boxed.</summary>
internal sealed class KeptValues
{
    private readonly List<object> references = [];
    private readonly Dictionary<Type, IList> structs = [];

    /// <summary>The value's number, which is 0 for null.</summary>
    public int Add<T>(T value)
    {
        if (typeof(T).IsValueType)
        {
            if (!structs.TryGetValue(typeof(T), out IList? list))
                structs[typeof(T)] = list = new List<T>();
            ((List<T>)list).Add(value);
            return list.Count;
        }

        if (value is null)
            return 0;
        references.Add(value);
        return references.Count;
    }

    public T Get<T>(int number) => typeof(T).IsValueType ? ((List<T>)structs[typeof(T)])[number - 1] : (T)references[number - 1];

    public void Clear()
    {
        references.Clear();
        foreach (IList list in structs.Values)
            list.Clear();
    }
}
