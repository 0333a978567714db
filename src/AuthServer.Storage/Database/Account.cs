using System.ComponentModel.DataAnnotations;
using Microsoft.AspNetCore.Identity;

namespace AuthServer.Storage.Database;

/// <summary>How a person signs in. What the person may do is in the registry.</summary>
public sealed class Account : IdentityUser
{
    [MaxLength(200)]
    public string? DisplayName { get; set; }

    public DateTime CreatedAt { get; init; }
}
