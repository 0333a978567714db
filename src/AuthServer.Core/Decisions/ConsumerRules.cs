using static AuthServer.Core.Decisions.DecisionReasons;

namespace AuthServer.Core.Decisions;

/// <summary>Step 3: whose access the token uses.</summary>
internal static class ConsumerRules
{
    public static Refusal? FindConsumer(Inquiry inquiry)
    {
        if (Choose(inquiry.Client, inquiry.Request).Failed(out var consumer, out var refusal))
        {
            return refusal;
        }

        inquiry.Consumer = consumer;
        if (inquiry.Subject.CheckConsumer(inquiry) is { } outsider)
        {
            return outsider;
        }

        if (CheckIsForCustomer(inquiry) is { } forItself)
        {
            return forItself;
        }

        inquiry.Pass(3, $"The consumer is {consumer.Value}.");
        return null;
    }

    /// <summary>A client that is only for customers can still manage its own affairs, and name a system user.</summary>
    private static Refusal? CheckIsForCustomer(Inquiry inquiry)
    {
        if (!inquiry.Client.IsForCustomersOnly || inquiry.Consumer != inquiry.Client.Owner)
        {
            return null;
        }

        var namesSystemUser =
            inquiry.Request.Details?.SystemUser is not null || inquiry.EarlierDetails?.SystemUserId is not null;
        var reachesAnApi = inquiry.Scopes.Exists(scope => !inquiry.Registry.IsAdministrative(scope.Name));
        if (namesSystemUser || !reachesAnApi)
        {
            return null;
        }

        return ConsumerNotAllowed.Because(
            "The client is only for customers. Name one in consumer_org, or have its owner turn off customers_only."
        );
    }

    private static Result<OrganizationId, Refusal> Choose(Client client, DecisionRequest request)
    {
        var named = request.ConsumerOrg;
        if (request.OnBehalfOf is { } id)
        {
            if (client.Onbehalfof.FirstOrDefault(entry => entry.Id == id) is not { } customer)
            {
                return ConsumerNotAllowed.Because(
                    $"The client has no onbehalfof entry {SafeText.Quote(id)}. Its owner can add one."
                );
            }

            if (named is not null && named != customer.ClientOrgno)
            {
                return ConsumerNotAllowed.Because(
                    "consumer_org and iss_onbehalfof name different organisations. Send one of them."
                );
            }

            named = customer.ClientOrgno;
        }

        var consumer = named ?? client.ClientOrgno;
        var isForOneCustomer = client.SupplierOrgno is not null;
        if (isForOneCustomer && consumer != client.ClientOrgno)
        {
            return ConsumerNotAllowed.Because(
                $"The client is registered for {client.ClientOrgno} and cannot act for {consumer}. "
                    + "Its owner needs another client for that customer."
            );
        }

        return consumer;
    }
}
