// Finds the topics of the .txt files under a folder, and says which topic each file is mostly about.
using System.Globalization;
using FastSampling.Graphical;
using FolderTopics;
using static System.FormattableString;

const string Usage = "Usage: FolderTopics [FOLDER [TOPICS]]";

int topics = args.Length == 0 ? 3 : 10;
if (args is ["--help" or "-h"])
{
    Console.WriteLine(Usage);
    return 0;
}

try
{
    if (args.Length > 2 || (args.Length == 2 && !int.TryParse(args[1], CultureInfo.InvariantCulture, out topics)))
        throw new ArgumentException(Usage);
    string folder = args.Length > 0 ? args[0] : Path.Combine(AppContext.BaseDirectory, "texts");
    var corpus = new Corpus(folder);
    if (corpus.Vocabulary.Count == 0)
        throw new ArgumentException($"There are no .txt files with words in them under {folder}.");

    var model = LdaModel.Fit(corpus.Documents, corpus.Vocabulary.Count, new() { Topics = topics, Seed = 1 });
    Console.WriteLine(
        Invariant(
            $"{corpus.Documents.Count:N0} files, {corpus.Vocabulary.Count:N0} distinct words, log p(w, z) = {model.LogLikelihood():N0}\n"
        )
    );
    for (int topic = 0; topic < topics; topic++)
        Console.WriteLine(
            Invariant($"Topic {topic}: {string.Join(' ', model.TopWords(topic, 8).Select(word => corpus.Vocabulary[word]))}")
        );
    Console.WriteLine();
    for (int document = 0; document < corpus.Names.Count; document++)
    {
        (int topic, double share) = model.DocumentTopics(document).Index().MaxBy(pair => pair.Item);
        Console.WriteLine(
            $"{corpus.Names[document]}: "
                + (corpus.Documents[document].Length == 0 ? "no words" : Invariant($"{100 * share:F0}% topic {topic}"))
        );
    }

    return 0;
}
catch (Exception exception) when (exception is ArgumentException or IOException or UnauthorizedAccessException or InvalidDataException)
{
    Console.Error.WriteLine(exception.Message);
    return 1;
}
